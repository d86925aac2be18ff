"""Smoothing, sieving, shrinking and expanding labels."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from .._base import (
    FootprintLike,
    Image,
    NestedList,
    Pixels,
    check_footprint,
    check_number,
    check_spacing,
    count_threads,
)
from .._base.glossary import documented
from .._kernels.flat import categories
from .._kernels.flat.extrema import extremum
from .._kernels.missing import none_of, put_back
from .._kernels.threads import interruptible
from ..color._encoding import blank_hidden
from ._codes import check_background, check_labels, decode, encode, relabeled


@documented
def majority(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the commonest label of its window, which smooths a noisy class map.

    In a tie the pixel keeps its label if that is among the commonest, and else takes the least of them. Colors
    are compared by their first channel, then by their second, and so on.

    {parameters}

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.majority([[7, 7, 2, 7, 4, 4]])
    array([[7, 7, 7, 7, 4, 4]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    window = check_footprint(footprint, pixels.stored.ndim - 1)
    vote = partial(_majority, window.mask, count_threads(n_jobs))
    return relabeled(pixels, vote, window.reach)


@documented
def sieve(
    image: Image | NestedList,
    min_size: int,
    *,
    connectivity: int = 1,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Remove the regions of fewer than ``min_size`` pixels, and move no other border.

    Smallest first, each such region takes the label of its largest neighbor, until none that has a neighbor is
    left. Of two equally large regions, the one that starts first in the array goes first, and wins as a neighbor.

    {parameters}
    image : array, masked array or DataArray
        A label for each pixel: a number, or a color of up to four channels.

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.sieve([[4, 4, 9, 1, 1, 1]], 2)
    array([[4, 4, 1, 1, 1, 1]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    ndim = pixels.stored.ndim - 1
    check_number("min_size", min_size, 0, integer=True)
    check_number("connectivity", connectivity, 1, ndim, integer=True)
    pixels.require_in_memory("A sieve follows regions across the whole image", "use majority")
    return relabeled(pixels, partial(_sieve, int(min_size), ndimage.generate_binary_structure(ndim, connectivity)), 0)


@documented
def shrink_labels(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Erode all labels at once: a pixel becomes background if its window holds another label.

    This parts touching objects, and keeps the sure core of each class. Nothing shrinks from the image's border.

    {parameters}

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.shrink_labels([[3, 3, 3, 8, 8, 8, 0]])
    array([[3, 3, 0, 0, 8, 0, 0]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    window = check_footprint(footprint, pixels.stored.ndim - 1)
    shrink = partial(_shrink, window.mask, check_background(background, pixels))
    return relabeled(pixels, shrink, window.reach)


@documented
def expand_labels(
    image: Image | NestedList,
    distance: float = 1,
    *,
    spacing: float | Sequence[float] = 1,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Grow all labels into the background, and never into each other.

    A background pixel takes the nearest label, if one lies within ``distance`` in a straight line. Between
    equally near ones, position decides, as in scikit-image.

    {parameters}

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.expand_labels([[3, 0, 0, 8, 0, 0, 0]], 2)
    array([[3, 3, 8, 8, 8, 8, 0]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    shape = pixels.shape
    check_number("distance", distance, 0)
    steps = check_spacing(spacing, len(shape))
    reach = [int(min(distance / step + 1, side)) for step, side in zip(steps, shape, strict=True)]
    expand = partial(_expand, distance, steps, check_background(background, pixels))
    return relabeled(pixels, expand, reach)


def _majority(window: np.ndarray, threads: int, pixels: Pixels) -> np.ndarray:
    labels, codes = encode(pixels)
    return decode(labels, categories.majority(codes, len(labels), window, threads))


def _sieve(min_size: int, neighbors: np.ndarray, pixels: Pixels) -> np.ndarray:
    labels, codes = encode(pixels)
    return decode(labels, categories.sieve(codes, len(labels), min(min_size, codes.size), neighbors))


def _shrink(window: np.ndarray, background: np.ndarray, pixels: Pixels) -> np.ndarray:
    codes = encode(pixels)[1]
    is_interior = extremum(codes, window, greatest=False) >= codes
    is_interior &= extremum(codes if pixels.valid is None else codes * pixels.valid, window, greatest=True) <= codes
    out = pixels.colors.copy()
    put_back(out, background, is_interior)
    return out


def _expand(distance: float, spacing: list[float], background: np.ndarray, pixels: Pixels) -> np.ndarray:
    out = pixels.colors.copy()
    empty = none_of(out != blank_hidden(background))
    if pixels.valid is not None:
        empty |= ~pixels.valid
    if not empty.all():
        measure = partial(ndimage.distance_transform_edt, empty, spacing, return_indices=True)
        distances, nearest = interruptible(measure, 100 * empty.size)
        reached = empty & (distances <= distance)
        out[reached] = out[tuple(axis[reached] for axis in nearest)]
    return out
