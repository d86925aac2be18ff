"""From colors to hues, and back."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import check_choice, check_image, check_number, is_lazy, map_local, restore_layout
from .._kernels.lab import FULL
from ..color import convert
from ..color._encoding import to_counts
from ..color._spaces import get_space
from ._angles import TURN, Angles, check_mask, check_period, wrap
from ._centered import distance
from ._docs import documented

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
        An sRGB image. A dask array gives a lazy result.
    period : float, default=2π
        The value of one full turn in the result.
    min_chroma : float, default=0.04
        The least difference between a pixel's greatest and least RGB channel, on 0–1, that gives it a hue.
        A pure gray never has one.
    mask : array of bool, optional
        The valid pixels; the others are NaN in the result.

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
    colors: Any = check_image(image, channel_axis)
    valid = check_mask(mask, colors.shape[:-1])
    measure = partial(_hue, color_space, min_chroma, check_period(period))
    if is_lazy(colors):
        last = colors.ndim - 1
        hues = colors.rechunk({last: -1}).map_blocks(measure, drop_axis=last, meta=np.empty((0,) * last))
    else:
        hues = measure(colors)
    return hues if valid is None else np.where(valid, hues, np.nan)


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
        One angle per pixel, with or without the last axis of length 1 that estimators add.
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
    colors = check_image(image, channel_axis)
    shape = colors.shape[:-1]
    if np.shape(hue) not in (shape, (*shape, 1)):
        raise ValueError(
            f"The hue has shape {np.shape(hue)}, but the image has {shape} pixels. Give one angle per pixel."
        )
    angles = Angles.check(np.reshape(hue, shape), period, mask)
    hues = (angles.values if angles.mask is None else np.where(angles.mask, angles.values, np.nan))[..., None]
    recolor = partial(_recolor, color_space, angles.period, angles.slack)
    if is_lazy(colors) or is_lazy(hues):
        spread = np.broadcast_to(hues, colors.shape)
        result = map_local(recolor, colors, spread, reach=[0] * len(shape), dtype=colors.dtype)
    else:
        result = recolor(colors, hues)
    return restore_layout(result, image, channel_axis)


def _hue(color_space: str, min_chroma: float, period: float, colors: np.ndarray) -> np.ndarray:
    degrees = convert(colors, color_space)[..., color_space.index("h")]
    r, g, b = np.moveaxis(to_counts(colors), -1, 0)
    chroma = (np.maximum(np.maximum(r, g), b) - np.minimum(np.minimum(r, g), b)) / FULL
    return np.where((chroma >= min_chroma) & (chroma > 0), degrees * (period / 360), np.nan)


def _recolor(color_space: str, period: float, slack: float, colors: np.ndarray, hues: np.ndarray) -> np.ndarray:
    coordinates, channel = convert(colors, color_space), color_space.index("h")
    degrees = wrap(hues[..., 0], period) * (360 / period)
    changed = distance(degrees, coordinates[..., channel], period=360) > slack * (360 / period)
    coordinates[..., channel] = degrees % 360
    out = colors.copy()
    out[changed] = get_space(color_space).decode(coordinates[changed], colors[changed])
    return out
