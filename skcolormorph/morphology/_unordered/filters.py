"""Filters that pick among a window's colors by distance, and so need no order."""

from __future__ import annotations

from functools import partial
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList, Pixels, check_choice, check_footprint
from ..._base.glossary import documented
from ..._base.tiles import Box, Tiles
from ..._kernels.color.lab import FULL
from ..._kernels.flat import medoids
from ..._kernels.flat import nearest as kernels
from ..._kernels.neighbors import Neighbors
from ..._kernels.ranking.renumbering import gather
from ...color import convert
from ...color._encoding import check_exact, full_scale
from . import impulses

DistanceMetric: TypeAlias = Literal["euclidean", "cie76", "channels"]

_TILE, _ASPECT = 1 << 17, 32  # The coordinates of so many pixels stay in the cache, and long rows cost less.


@documented
def vector_median(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    metric: DistanceMetric | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """The color of each window with the least sum of distances to the others.

    This smooths like a median, which it is on a gray image, and invents no color. A tie goes to the pixel's own
    color, and then to the first in the footprint.

    {parameters}

    {colors}

    References
    ----------
    Astola, Haavisto and Neuvo, "Vector Median Filters", Proceedings of the IEEE 78(4), 1990. doi:10.1109/5.54807

    Examples
    --------
    >>> from skcolormorph.morphology import vector_median
    >>> vector_median([[[200, 0, 0], [0, 0, 255], [250, 0, 0]]])[0, 1]
    array([200,   0,   0])
    """
    pixels = Pixels.read(image, channel_axis, mask)
    window = check_footprint(footprint, pixels.stored.ndim - 1)
    check_choice("metric", "euclidean" if metric is None else metric, ["euclidean", "cie76", "channels"])
    in_lab = metric == "cie76" or (metric != "channels" and pixels.n_channels in (3, 4))
    reach = [3 * r for r in window.reach]  # Sums run past the window, and are then rounded alike in every block.
    return pixels.as_image(pixels.local(partial(_median, window.mask, in_lab), reach, pixels.stored.dtype))


@documented
def remove_impulses(
    image: Image | NestedList, *, mask: ArrayLike | None = None, channel_axis: int | None = -1
) -> Image:
    """Replace the pixels that are unlike their neighbors, each by a neighbor's color, and leave all others alone.

    This is for hot and dead pixels, salt and pepper, and transmission errors, in up to about 30 % of the pixels.
    It judges the amount of noise and the range of values around each pixel, so it has nothing to tune.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import remove_impulses
    >>> remove_impulses([[10, 12, 14, 16], [11, 250, 15, 17], [12, 14, 16, 18]])
    array([[10, 12, 14, 16],
           [11, 12, 15, 17],
           [12, 14, 16, 18]])
    """
    pixels = Pixels.read(image, channel_axis, mask)
    return pixels.as_image(pixels.local(_remove_impulses, impulses.reach(len(pixels.shape)), pixels.stored.dtype))


@documented
def snap_colors(
    filtered: ArrayLike,
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Make any filter invent no color: replace its result by the nearest color in each window of the image.

    Nearness is the Euclidean distance of the channels. A tie goes to the pixel's own color, and then to the first
    in the footprint.

    {parameters}
    filtered : array, masked array, dask array or DataArray
        A filter's result, in the image's shape. Between 8-bit, 16-bit and float, which is on 0–1, it is rescaled
        to the image's type. Where it is missing, the image keeps its color.
    footprint : array or decomposition sequence, optional
        Where to look for colors; by default the cross. To keep most of a denoiser's gain, give 5×5 or more.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import snap_colors
    >>> snap_colors([[10, 30, 80, 90]], [[0, 100, 0, 100]])
    array([[  0,   0, 100, 100]])
    """
    pixels = Pixels.read(image, channel_axis, mask)
    targets = Pixels.read(pixels.align(filtered), pixels.channel_axis)
    colors = pixels.stored
    if targets.stored.shape != colors.shape:
        raise ValueError(
            f"The filtered image has shape {np.shape(filtered)}, but the image has {np.shape(image)}. "
            "Give the result of a filter that keeps the image's size and channels."
        )
    window = check_footprint(footprint, colors.ndim - 1)
    return pixels.as_image(pixels.local(partial(_snap, window.mask), window.reach, colors.dtype, targets))


def _median(window: np.ndarray, in_lab: bool, pixels: Pixels) -> np.ndarray:
    colors = pixels.colors
    # The two kernels add in different orders. They agree where the sums are exact, as they are for whole numbers.
    if window.shape == (3, 3) and window.all() and colors.shape[-1] == 3 and colors.dtype in (np.uint8, np.uint16):
        return Tiles(pixels, 1, size=_TILE, aspect=_ASPECT).map(partial(_square_median, in_lab), 3, colors.dtype)
    layout = Neighbors(pixels.shape, window, trim=True)
    check_exact(colors, "The vector median")
    channels = _in_lab(colors) if in_lab else _split(colors)
    return _take(layout, colors, kernels.vector_median(layout, _planes(layout, channels, pixels.valid)))


def _square_median(in_lab: bool, tile: Pixels, inner: Box) -> np.ndarray:
    colors, side = tile.colors, 2 * medoids.BORDER + 1
    layout = Neighbors(tile.shape, np.ones((side, side), bool))
    planes = _planes(layout, _in_lab(colors) if in_lab else _split(colors), tile.valid)
    sources = medoids.square_median(planes.reshape(3, *np.add(tile.shape, side - 1)))[inner]
    return gather(colors.reshape(-1, 3), sources.ravel()).reshape(*sources.shape, 3)


def _remove_impulses(pixels: Pixels) -> np.ndarray:
    check_exact(pixels.colors, "remove_impulses")
    channels = _split(pixels.colors, np.float32)
    layout, steps = impulses.find_replacements(channels, pixels.valid_map)
    return _take(layout, pixels.colors, steps)


def _snap(window: np.ndarray, pixels: Pixels, targets: Pixels) -> np.ndarray:
    colors, wanted = pixels.colors, targets.colors
    layout = Neighbors(pixels.shape, window, trim=True)
    for each in (colors, wanted):
        check_exact(each, "snap_colors")
    if not (_has_scale(colors) and _has_scale(wanted)):  # Their numbers count as they are.
        colors, wanted = colors.astype(np.float64), wanted.astype(np.float64)
    elif colors.dtype.kind == "u" and wanted.dtype.kind == "f" and (top := wanted[pixels.valid_map].max(initial=0)) > 2:
        raise ValueError(
            f"Beside a {colors.dtype} image, floats are on 0–1, but the filtered image reaches {top:g}. "
            f"Divide it by {full_scale(colors.dtype)}."
        )
    dtype = np.float32 if colors.dtype.kind == wanted.dtype.kind == "u" else np.float64
    planes = _planes(layout, _split(colors, dtype), pixels.valid)
    goals = _planes(layout, _split(wanted, dtype), targets.valid)
    return _take(layout, pixels.colors, kernels.nearest(layout, planes, goals))


def _has_scale(colors: np.ndarray) -> bool:
    return colors.dtype in (np.uint8, np.uint16) or colors.dtype.kind in "fb"


def _split(colors: np.ndarray, dtype: type = np.float64) -> list[np.ndarray]:
    """The channels on 0–65535, where a picture's 8-bit, 16-bit and float versions are equal. Hidden colors are 0."""
    is_float = colors.dtype.kind == "f"
    channels: list[np.ndarray] = []
    for channel in np.moveaxis(colors, -1, 0):
        counts = np.multiply(channel, FULL / full_scale(colors.dtype), dtype=np.float64 if is_float else dtype)
        if is_float:
            whole = np.rint(counts)
            np.copyto(counts, whole, where=np.abs(counts - whole) <= whole * np.float64(np.finfo(colors.dtype).eps))
        channels.append(counts.astype(dtype, copy=False))
    return [each * (channels[3] != 0) for each in channels] if len(channels) == 4 else channels


def _in_lab(colors: np.ndarray) -> list[np.ndarray]:
    """L*, a* and b*; with alpha, those multiplied by it, and alpha itself on 0–100."""
    try:
        channels = list(np.moveaxis(convert(colors, "lab"), -1, 0))
    except ValueError as error:
        raise ValueError(str(error).replace("color_space=None", "metric='channels'")) from None
    if colors.shape[-1] != 4:
        return channels
    alpha = colors[..., 3].astype(np.float64) / full_scale(colors.dtype)
    return [*(each * alpha for each in channels), 100 * alpha]


def _planes(layout: Neighbors, channels: list[np.ndarray], valid: np.ndarray | None) -> np.ndarray:
    planes = layout.stack(channels, np.nan)
    if valid is not None:
        layout.crop(planes[0])[~valid] = np.nan
    return planes


def _take(layout: Neighbors, colors: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The color that each pixel's step leads to. ``steps`` is overwritten."""
    steps += np.arange(len(steps))
    return layout.pad(colors, 0).take(layout.crop(steps), axis=0)
