"""Filters that pick among a window's colors by distance, and so need no order."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, Pixels, check_choice, check_footprint, is_lazy, map_local
from ..._base.docs import Glossary
from ..._kernels.color.lab import FULL
from ..._kernels.flat import nearest as kernels
from ..._kernels.neighbors import Neighbors
from ...color import convert
from ...color._encoding import full_scale
from . import impulses

documented = Glossary(
    {
        "image": """array, masked array, dask array or DataArray
    The image: ``(rows, cols, channels)``, or ``(rows, cols)`` for gray. Four channels are RGB and alpha.""",
        "metric": """{"euclidean", "cie76", "channels"}, optional
    How two colors differ. The default, "euclidean", is ΔE*ab ("cie76") for three or four channels, which it
    takes for sRGB, and otherwise "channels": the Euclidean distance of the values as they are stored.""",
    },
    {
        "colors": """array
    Colors of ``image``, in an array of its kind, shape and type."""
    },
)


@documented
def vector_median(
    image: Image,
    footprint: FootprintLike = None,
    *,
    metric: str | None = None,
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
    in_lab = metric == "cie76" or (metric != "channels" and pixels.stored.shape[-1] in (3, 4))
    reach = [3 * r for r in window.reach]  # Sums run past the window, and are then rounded alike in every block.
    return pixels.give(pixels.local(partial(_median, window.mask, in_lab), reach, pixels.stored.dtype))


@documented
def remove_impulses(image: Image, *, mask: ArrayLike | None = None, channel_axis: int | None = -1) -> Image:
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
    ndim = pixels.stored.ndim - 1
    return pixels.give(pixels.local(_remove_impulses, [impulses.reach(ndim)] * ndim, pixels.stored.dtype))


@documented
def snap_colors(
    filtered: ArrayLike,
    image: Image,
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
    pixels, targets = Pixels.read(image, channel_axis, mask), Pixels.read(filtered, channel_axis)
    colors, ndim = pixels.stored, pixels.stored.ndim - 1
    if targets.stored.shape != colors.shape:
        raise ValueError(
            f"The filtered image has shape {np.shape(filtered)}, but the image has {np.shape(image)}. "
            "Give the result of a filter that keeps the image's size and channels."
        )
    window = check_footprint(footprint, ndim)
    if not (is_lazy(colors) or is_lazy(targets.stored)):
        return pixels.give(_snap(window.mask, pixels, targets))
    arrays = [each for both in (pixels, targets) for each in (both.stored, _where_valid(both)[..., None])]
    return pixels.give(map_local(partial(_snap_block, window.mask), *arrays, reach=window.reach, dtype=colors.dtype))


def _median(window: np.ndarray, in_lab: bool, pixels: Pixels) -> np.ndarray:
    colors, rows = pixels.colors, Neighbors(pixels.stored.shape[:-1], window, trim=True)
    channels = _in_lab(colors) if in_lab else _split(colors)
    return _take(rows, colors, kernels.vector_median(rows, _planes(rows, channels, pixels.valid)))


def _remove_impulses(pixels: Pixels) -> np.ndarray:
    channels = _split(pixels.colors, np.float32)
    rows, steps = impulses.find_replacements(channels, _where_valid(pixels))
    return _take(rows, pixels.colors, steps)


def _snap(window: np.ndarray, pixels: Pixels, targets: Pixels) -> np.ndarray:
    colors, wanted, rows = pixels.colors, targets.colors, Neighbors(pixels.stored.shape[:-1], window, trim=True)
    if not (_has_scale(colors) and _has_scale(wanted)):  # Their numbers count as they are.
        colors, wanted = colors.astype(np.float64), wanted.astype(np.float64)
    elif (
        colors.dtype.kind == "u"
        and wanted.dtype.kind == "f"
        and (top := wanted[_where_valid(pixels)].max(initial=0)) > 2
    ):
        raise ValueError(
            f"Beside a {colors.dtype} image, floats are on 0–1, but the filtered image reaches {top:g}. "
            f"Divide it by {full_scale(colors.dtype)}."
        )
    exact = np.float32 if colors.dtype.kind == wanted.dtype.kind == "u" else np.float64
    planes, goals = (_planes(rows, _split(a, exact), of.valid) for a, of in [(colors, pixels), (wanted, targets)])
    return _take(rows, pixels.colors, kernels.nearest(rows, planes, goals))


def _snap_block(window: np.ndarray, *blocks: np.ndarray) -> np.ndarray:
    return _snap(window, *(Pixels(colors, valid[..., 0]) for colors, valid in (blocks[:2], blocks[2:])))


def _where_valid(pixels: Pixels) -> np.ndarray:
    return np.ones_like(pixels.stored[..., 0], bool) if pixels.valid is None else pixels.valid


def _has_scale(colors: np.ndarray) -> bool:
    return colors.dtype in (np.uint8, np.uint16) or colors.dtype.kind in "fb"


def _split(colors: np.ndarray, dtype: type = np.float64) -> list[np.ndarray]:
    """The channels on 0–65535, where a picture's 8-bit, 16-bit and float versions are equal. Hidden colors are 0."""
    inexact = colors.dtype.kind == "f"
    channels: list[np.ndarray] = []
    for channel in np.moveaxis(colors, -1, 0):
        counts = np.multiply(channel, FULL / full_scale(colors.dtype), dtype=np.float64 if inexact else dtype)
        if inexact:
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


def _planes(rows: Neighbors, channels: list[np.ndarray], valid: np.ndarray | None) -> np.ndarray:
    planes = rows.stack(channels, np.nan)
    if valid is not None:
        rows.crop(planes[0])[~valid] = np.nan
    return planes


def _take(rows: Neighbors, colors: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The color that each pixel's step leads to. ``steps`` is used up."""
    steps += np.arange(len(steps))
    return rows.pad(colors, 0).take(rows.crop(steps), axis=0)
