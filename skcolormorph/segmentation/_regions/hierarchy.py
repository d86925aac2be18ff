"""Nested regions, from the finest to the whole image."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import Pixels, check_number
from ..._base.glossary import documented
from ..._kernels.graphs.merging import connect, descend, last_merges, merge
from ..._kernels.neighbors import Neighbors
from ..._kernels.threads import interruptible
from ...color._encoding import check_exact
from ...morphology import gradient
from ...ordering import OrderedImage, Ordering
from .limits import COST, check_splittable


class Hierarchy:
    """The nested regions of one image, as :func:`region_hierarchy` makes them.

    Attributes
    ----------
    levels : ndarray of float
        The cost of each merge of two regions, in ascending order.
    """

    def __init__(self, basins: np.ndarray, pairs: np.ndarray, levels: np.ndarray, give: Callable[..., Any]) -> None:
        self.levels = levels
        self._basins, self._pairs, self._give = basins, pairs, give  # `give` is the image's Pixels.as_map.
        self._count = int(basins.max())

    def __repr__(self) -> str:
        return f"<Hierarchy of {self._count} regions in an image of shape {self._basins.shape}>"

    def cut(self, n_regions: int | None = None, *, threshold: float | None = None) -> np.ndarray:
        """The regions at one level. Each lies within one region of any coarser cut.

        Parameters
        ----------
        n_regions : int, optional
            How many regions to keep. There are never more than the strength has minima, and never fewer than
            the parts into which missing pixels cut the image.
        threshold : float, optional
            Instead, keep the boundaries whose :attr:`saliency` is greater than this.

        Returns
        -------
        ndarray of int32
            Each pixel's region, numbered from 1 in scan order; 0 where it is missing.
        """
        if (n_regions is None) == (threshold is None):
            raise ValueError("Give either n_regions or threshold, to say where to cut.")
        if n_regions is not None:
            check_number("n_regions", n_regions, 1, integer=True)
            n_merges = max(self._count - int(n_regions), 0)
        else:
            check_number("threshold", threshold, 0)
            n_merges = int(np.searchsorted(self.levels, np.float64(threshold), side="right"))
        root = self._parents(n_merges)
        while not np.array_equal(root, grandparent := root[root]):
            root = grandparent
        # The basins are numbered in scan order, so a region's least basin holds its first pixel.
        first = np.arange(len(root), dtype=np.int32)
        np.minimum.at(first, root, first.copy())
        numbers = np.cumsum(first[root] == np.arange(len(root)), dtype=np.int32) - 1
        return self._give(numbers[first[root]][self._basins], 0)

    @cached_property
    def saliency(self) -> Any:
        """A float map of all boundaries, each as strong as the threshold that removes it, and 0 inside regions.

        A boundary runs between pixels, and is marked on the one above it or to its left.
        """
        grid = _grid(self._basins.shape)
        merge_number = np.full(self._count + 1, self._count + 1, np.int32)
        merge_number[self._pairs[:, 0]] = np.arange(1, len(self._pairs) + 1)
        basins = grid.pad(self._basins, 0, np.int32)
        parents = self._parents(len(self._pairs))
        find_merges = partial(last_merges, basins, grid.steps[grid.steps > 0], parents, merge_number)
        merge_at_pixel = interruptible(find_merges, 50 * len(basins))
        return self._give(np.append(0.0, self.levels)[grid.crop(merge_at_pixel)])

    def _parents(self, n_merges: int) -> np.ndarray:
        """For each basin, the one that it has joined after ``n_merges`` merges, or itself."""
        parents = np.arange(self._count + 1, dtype=np.int32)
        parents[self._pairs[:n_merges, 0]] = self._pairs[:n_merges, 1]
        return parents


@documented
def region_hierarchy(
    image: ArrayLike | OrderedImage,
    strength: ArrayLike | None = None,
    *,
    size_weight: float = 0.1,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Hierarchy:
    """Split an image into regions at all levels of detail at once.

    The finest regions are the basins of a map of boundary strengths. The two with the weakest boundary are then
    merged, again and again. A merge costs the boundary's mean strength, times the smaller region's share of the
    image to the power ``size_weight``.

    {parameters}
    strength : array, optional
        How strong a boundary is at each pixel, from 0 up, such as a boundary detector's ``transform`` gives.
        The default is the image's :func:`~skcolormorph.morphology.gradient`.

    Returns
    -------
    Hierarchy
        Its ``cut`` gives the labels of one level, and its ``saliency`` shows all levels in one map.

    References
    ----------
    P. Arbeláez, M. Maire, C. Fowlkes and J. Malik, "Contour detection and hierarchical image segmentation", IEEE
    Transactions on Pattern Analysis and Machine Intelligence 33(5), 2011. doi:10.1109/TPAMI.2010.161

    Examples
    --------
    >>> from skcolormorph.segmentation import region_hierarchy
    >>> hierarchy = region_hierarchy([[0, 0, 0, 2, 2, 2, 9, 9, 9]], size_weight=0)
    >>> hierarchy.cut(n_regions=2).tolist()
    [[1, 1, 1, 1, 1, 1, 2, 2, 2]]
    >>> hierarchy.saliency
    array([[0., 0., 2., 0., 0., 7., 0., 0., 0.]])
    """
    check_number("size_weight", size_weight, 0, 1)
    pixels = check_splittable(Pixels.read(image, channel_axis, mask))
    shape = pixels.shape
    if strength is None:
        strength = gradient(image, ordering=ordering, mask=mask, channel_axis=channel_axis, n_jobs=n_jobs)
    elif ordering is not None:
        raise ValueError("`ordering` is that of the gradient, which `strength` replaces. Give only one of them.")
    relief, valid = _check_strength(pixels.align(strength), pixels.valid_map)

    grid = _grid(shape)
    heights = grid.pad(relief, np.nan, np.float64, valid)
    basins, pairs, levels = interruptible(partial(_build, heights, grid.steps, float(size_weight)), COST * valid.size)
    as_map = replace(pixels, valid=None if valid.all() else valid.copy()).as_map
    return Hierarchy(np.ascontiguousarray(grid.crop(basins)), pairs, levels, as_map)


def _build(heights: np.ndarray, steps: np.ndarray, power: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    basins, count = descend(heights, steps[steps != 0])
    areas = np.bincount(basins)
    areas[0] = 0
    pairs, costs = merge(*connect(heights, basins, count, steps[steps > 0]), areas, power)
    order = np.argsort(costs, kind="stable")
    return basins, pairs[order], costs[order]


def _grid(shape: tuple[int, ...]) -> Neighbors:
    return Neighbors(shape, ndimage.generate_binary_structure(len(shape), 1))


def _check_strength(strength: Any, valid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The strengths, and where both they and the image are valid."""
    pixels = Pixels.read(strength) if np.shape(strength) == (*valid.shape, 1) else Pixels.read_map(strength)
    if pixels.shape != valid.shape:
        raise ValueError(
            f"`strength` has shape {np.shape(strength)}. Give it the image's without its channels, {valid.shape}."
        )
    pixels = replace(check_splittable(pixels), valid=valid & pixels.valid_map)
    if pixels.colors.min() < 0:
        raise ValueError("`strength` has negative values, but 0 means no boundary. Subtract its minimum.")
    check_exact(pixels.colors, "region_hierarchy")
    return pixels.colors[..., 0], pixels.valid_map
