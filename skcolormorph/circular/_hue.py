"""From colors to hues, and back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Pixels, check_choice, check_number
from .._base.chunks import lazy_if_any
from .._base.glossary import documented
from .._kernels.color.lab import FULL
from ..color import convert
from ..color._encoding import to_counts
from ..color._spaces import get_space
from ._angles import TURN, check_period, slack, wrap
from ._centered import distance

_HUE_SPACES = ("hsv", "hsl", "hsy", "lsh", "lch")


@documented
def hue(
    image: ArrayLike,
    *,
    period: float = TURN,
    min_chroma: float = 0.04,
    color_space: str = "hsv",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> np.ndarray:
    """The hue of each pixel, or NaN where it is too gray to have one.

    {parameters}
    image : array
        An sRGB image. A masked array, dask array or DataArray gives its like.
    period : float, default=2π
        The value of one full turn in the result.
    min_chroma : float, default=0.04
        The least difference between a pixel's greatest and least RGB channel, on 0–1, that gives it a hue.
        A pure gray never has one.
    mask : array of bool, optional
        The valid pixels; the others, like masked, NaN and fully transparent ones, are NaN in the result.

    Returns
    -------
    ndarray of float
        One angle per pixel, without a channel axis.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.hue([[[255, 0, 0], [0, 0, 255], [90, 90, 92]]], period=360)
    array([[  0., 240.,  nan]])
    """
    check_choice("color_space", color_space, _HUE_SPACES)
    check_number("min_chroma", min_chroma, 0, 1)
    pixels = Pixels.read(lazy_if_any(image, mask), channel_axis, mask)
    return _measure(partial(_hue, color_space, min_chroma, check_period(period)), pixels)


def saturation(image: ArrayLike) -> np.ndarray:
    """Hanbury and Serra's saturation, the range of a pixel's RGB channels on 0–1: it is low at all near-grays."""
    return _measure(_chroma, Pixels.read(image))


@documented
def replace_hue(
    image: ArrayLike,
    hue: ArrayLike,
    *,
    period: float = TURN,
    color_space: str = "hsv",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> np.ndarray:
    """Put a filtered hue back into its color image, keeping the two other channels and alpha.

    {parameters}
    image : array
        An sRGB image. A dask array, here or as ``hue``, gives a lazy result.
    hue : array
        One angle per pixel, with or without the channel axis that estimators add.
    period : float, default=2π
        One full turn, in the unit of ``hue``.
    color_space : {"hsv", "hsl", "hsy", "lsh", "lch"}, default="hsv"
        The space that the hue was taken in. In the last three a new hue can leave the gamut, and is clipped.
    mask : array of bool, optional
        The pixels to change. The others, and those whose hue is NaN or unchanged, keep their colors exactly.
    channel_axis : int or None, default=-1
        The axis of the image's channels.

    Returns
    -------
    ndarray
        The image with that hue, in its dtype.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.replace_hue([[[200, 50, 50]]], [[120]], period=360)
    array([[[ 50, 200,  50]]])
    """
    check_choice("color_space", color_space, _HUE_SPACES)
    pixels = Pixels.read(lazy_if_any(image, mask, hue), channel_axis, mask)
    hue = pixels.align(hue)
    angles = Pixels.read(hue) if np.ndim(hue) > max(len(pixels.shape), 2) else Pixels.read_map(hue)
    if angles.shape != pixels.shape or angles.n_channels > 2:
        raise ValueError(
            f"The hue has shape {np.shape(hue)}, but the image has {pixels.shape} pixels. Give one angle per pixel."
        )
    angles = Pixels(angles.stored[..., :1], angles.valid)  # A second channel holds weights.
    recolor = partial(_recolor, color_space, check_period(period), slack(angles.stored.dtype, 360))
    return pixels.as_image(pixels.local(recolor, 0, pixels.stored.dtype, angles))


def _measure(function: Callable[[Pixels], np.ndarray], pixels: Pixels) -> Any:
    pixels = pixels.without_transparent()
    return pixels.as_map(pixels.local(function, 0, np.float64, gives_map=True))


def _chroma(pixels: Pixels) -> np.ndarray:
    r, g, b = np.moveaxis(to_counts(pixels.colors), -1, 0)
    return (np.maximum(np.maximum(r, g), b) - np.minimum(np.minimum(r, g), b)) / FULL


def _hue(color_space: str, min_chroma: float, period: float, pixels: Pixels) -> np.ndarray:
    degrees, chroma = convert(pixels.colors, color_space)[..., color_space.index("h")], _chroma(pixels)
    return np.where((chroma >= min_chroma) & (chroma > 0), degrees * (period / 360), np.nan)


def _recolor(color_space: str, period: float, tolerance: float, pixels: Pixels, angles: Pixels) -> np.ndarray:
    """Hues within ``tolerance`` degrees are unchanged. A pixel whose hue is NaN may hold anything."""
    hues = np.where(pixels.valid_map, angles.with_nan(), np.nan)
    out = pixels.stored.copy()
    colors = np.where(np.isnan(hues[..., None]), out.dtype.type(0), out)
    coordinates, channel = convert(colors, color_space), color_space.index("h")
    degrees = wrap(hues, period) * (360 / period)
    changed = distance(degrees, coordinates[..., channel], period=360) > tolerance
    coordinates[..., channel] = degrees % 360
    out[changed] = get_space(color_space).decode(coordinates[changed], colors[changed])
    return out
