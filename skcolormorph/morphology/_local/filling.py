"""Filling in what is missing, with colors from around it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import Image, NestedList, Pixels, check_choice, check_number, check_switch
from ..._base.glossary import documented
from ..._kernels.flat.fill import choose_colors, fill_reach
from ..._kernels.threads import interruptible
from ..._order._selection import fill_values
from .._operand import as_plain, ordered_as


@documented
def fill_missing(
    image: Image | NestedList,
    *,
    method: Literal["nearest", "smooth"] = "nearest",
    max_distance: float | None = None,
    has_alpha: bool = True,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Give each missing pixel the color of a valid one, to repair a picture or for tools that know no missing pixels.

    In an image with alpha and no mask or NaN, the missing pixels are the fully transparent ones. They stay
    transparent, and their new color keeps dark fringes away when the image is resized. This has no use for an order:
    an ordered image comes back ordered anew.

    {parameters}
    method : {"nearest", "smooth"}, default="nearest"
        Take the nearest valid pixel's color, or the nearby color that is closest to a smooth fill. That hides
        scratches and small holes better, and invents no color either.
    max_distance : float, optional
        Pixels further than this from every valid one stay missing. With it, a dask array is filled chunk by chunk.
    mask : array of bool, optional
        False where a pixel is missing, as NaN and a masked array's mask say too.

    Returns
    -------
    array or OrderedImage
        The image in its shape and type. Pixels that cannot be filled come back as they were. A masked array gives a
        plain one, unless ``max_distance`` is given or no pixel is valid.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import fill_missing
    >>> fill_missing([[1, np.nan, np.nan, 4]])
    array([[1., 1., 4., 4.]])
    >>> fill_missing([[1, np.nan, np.nan, np.nan]], max_distance=2)
    array([[ 1.,  1.,  1., nan]])
    """
    check_choice("method", method, ["nearest", "smooth"])
    check_switch("has_alpha", has_alpha)
    pixels = Pixels.read(*as_plain(image, mask, channel_axis), mask)
    if max_distance is None:
        pixels.require_in_memory("The nearest valid pixel can lie anywhere in the whole image", "give a max_distance")
    else:
        check_number("max_distance", max_distance, 0)
    limit = math.inf if max_distance is None else max_distance
    reach = fill_reach(math.ceil(min(limit, max(pixels.shape))), 0)
    # For a dask array of floats with alpha, this reads the array once to see whether it holds NaN.
    fills_transparent = (
        has_alpha and mask is None and pixels.n_channels == 4 and (pixels.valid is None or bool(pixels.valid.all()))
    )
    fill = partial(_fill, method, limit, has_alpha, fills_transparent)
    colors = pixels.local(fill, reach, pixels.stored.dtype)

    if pixels.valid is not None and (max_distance is not None or not pixels.valid.any()):
        filled = pixels.local(partial(_is_within, limit), reach, bool, gives_map=True)
        return ordered_as(image, pixels.with_valid(filled).as_image(colors))
    given = np.ma.getdata(pixels.given) if np.ma.isMaskedArray(pixels.given) else pixels.given
    return ordered_as(image, replace(pixels, valid=None, given=given).as_image(colors))


def _fill(method: str, limit: float, has_alpha: bool, fills_transparent: bool, pixels: Pixels) -> np.ndarray:
    colors = pixels.stored.copy(order="C")
    channels = colors[..., :3] if fills_transparent else colors
    pixels = pixels.without_transparent() if fills_transparent else pixels
    if pixels.valid is None or not pixels.valid.any():
        return colors
    holes = ~pixels.valid if limit == math.inf else _is_within(limit, pixels) & ~pixels.valid
    if method == "smooth":
        sources = choose_colors(fill_values(pixels.colors, has_alpha), holes, pixels.valid)
        channels[np.nonzero(holes)] = channels[sources]
    else:
        box = _around_missing(pixels.valid)
        where = np.nonzero(holes[box])
        nearest = _distance_transform(pixels.valid[box], distances=False)
        channels[box][where] = channels[box][tuple(indices[where] for indices in nearest)]
    return colors


def _is_within(limit: float, pixels: Pixels) -> np.ndarray:
    """Which pixels are at most ``limit`` from a valid one."""
    near = pixels.valid_map.copy()
    if near.any() and not near.all():
        box = _around_missing(near)
        near[box] = _distance_transform(near[box], distances=True) <= limit
    return near


def _around_missing(valid: np.ndarray) -> tuple[slice, ...]:
    """The box around the missing pixels and one step more, which holds the nearest valid pixel of each."""
    axes = range(valid.ndim)
    spans = (np.flatnonzero(~valid.all(axis=tuple(other for other in axes if other != axis))) for axis in axes)
    return tuple(slice(max(span[0] - 1, 0), span[-1] + 2) for span in spans)


def _distance_transform(valid: np.ndarray, distances: bool) -> np.ndarray:
    """Each pixel's distance to the nearest valid one, or without ``distances`` that pixel's indices."""
    search = partial(ndimage.distance_transform_edt, ~valid, return_distances=distances, return_indices=not distances)
    return interruptible(search, 100 * valid.size)
