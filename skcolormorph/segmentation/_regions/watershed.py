"""Regions, by flooding a gradient."""

from __future__ import annotations

import warnings
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from skimage import segmentation

from ..._base import FootprintLike, Pixels, check_number, check_switch
from ..._base.dataarrays import align
from ..._base.glossary import documented
from ..._base.pixels import plain_map
from ..._kernels.graphs.basins import extinctions, keep_apart
from ..._kernels.graphs.flooding import flood
from ..._kernels.neighbors import Neighbors
from ..._kernels.threads import interruptible
from ...morphology import gradient
from ...ordering import OrderedImage, Ordering
from .limits import COST, check_splittable, from_least


@documented
def watershed(
    image: ArrayLike | OrderedImage,
    markers: int | ArrayLike | None = None,
    *,
    min_depth: float = 0,
    impose_minima: bool = False,
    footprint: FootprintLike = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    metric: str | None = None,
    connectivity: int = 1,
    mask: ArrayLike | None = None,
    compactness: float = 0,
    watershed_line: bool = False,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Split an image into regions by flooding its morphological gradient.

    {parameters}

    Returns
    -------
    ndarray of int
        Each pixel's region: the label of its seed, or else a number from 1. 0 where no flood gets.

    References
    ----------
    Vachier and Meyer, "Extinction value: a new measurement of persistence", IEEE Workshop on Nonlinear Signal and Image
    Processing, 1995.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skcolormorph.segmentation import watershed
    >>> np.unique(watershed(data.coffee(), 5)).tolist()
    [1, 2, 3, 4, 5]
    """
    check_switch("impose_minima", impose_minima)
    check_switch("watershed_line", watershed_line)
    check_number("min_depth", min_depth, 0)
    check_number("compactness", compactness, 0)
    if min_depth and markers is not None:
        raise ValueError("`min_depth` and `markers` both choose the seeds. Give only one of them.")
    options: dict[str, Any] = {"footprint": footprint, "ordering": ordering, "structure": structure}
    if mask is not None:
        mask = plain_map(align(mask, image)) != 0
    pixels = check_splittable(Pixels.read(image, channel_axis, mask))
    if metric == "precomputed":
        relief = _check_relief(pixels, options)
    else:
        slopes = gradient(image, **options, metric=metric, mask=mask, channel_axis=channel_axis, n_jobs=n_jobs)
        relief = Pixels.read(slopes, None).colors[..., 0]
    check_number("connectivity", connectivity, 1, relief.ndim, integer=True)
    neighbors = ndimage.generate_binary_structure(relief.ndim, connectivity)
    valid = pixels.valid_map

    if markers is None:
        depths = _extinctions(relief, valid, neighbors, by_volume=False)
        seeds = _numbered_seeds(np.flatnonzero((depths > 0) & (depths >= min_depth)), relief.shape)
    elif np.ndim(markers) == 0:
        check_number("markers", markers, 1, integer=True)
        volumes = _extinctions(relief, valid, neighbors, by_volume=True)
        minima = np.flatnonzero(volumes)
        seeds = _numbered_seeds(minima[np.argsort(-volumes[minima], kind="stable")][:markers], relief.shape)
    else:
        seeds = _check_seeds(np.ascontiguousarray(pixels.align_map(markers)), valid, neighbors)
    if impose_minima:
        relief = np.where(seeds != 0, -np.inf, relief)
    if compactness or watershed_line:  # These label a pixel only once it leaves the queue, which it may enter often.
        rules: dict[str, Any] = {"mask": valid, "compactness": compactness, "watershed_line": watershed_line}
        regions = interruptible(partial(segmentation.watershed, relief, seeds, neighbors, **rules), COST * relief.size)
    else:
        regions = flood(relief, seeds, neighbors, valid)
    if watershed_line:
        regions = _close_lines(regions, seeds, relief, neighbors)
    return pixels.as_map(regions, 0)


def _close_lines(regions: np.ndarray, seeds: np.ndarray, relief: np.ndarray, neighbors: np.ndarray) -> np.ndarray:
    """Part the regions that touch: scikit-image draws no line between adjacent seeds, nor with compactness."""
    grid = Neighbors(regions.shape, neighbors)
    labels = grid.pad(regions, 0, regions.dtype)
    touching = np.zeros(len(labels), bool)
    for step in grid.steps[grid.steps > 0]:
        clash = (labels[step:] != labels[:-step]) & (labels[step:] != 0) & (labels[:-step] != 0)
        touching[step:] |= clash
        touching[:-step] |= clash
    if not touching.any():
        return regions

    # Pixels keep their label in this order: one of each narrow region, then seeds, then the rest from low to high.
    where = grid.crop(touching)
    order = np.flatnonzero(touching)[np.lexsort((relief[where], seeds[where] == 0))]
    numbers, firsts = np.unique(labels[order], return_index=True)
    narrow = ~np.isin(numbers, labels[~touching])
    firsts = np.sort(firsts[narrow])
    keep_apart(labels, np.concatenate([order[firsts], np.delete(order, firsts)]), grid.steps)
    if lost := np.setdiff1d(numbers[narrow], labels[order]).tolist():
        warnings.warn(
            f"The lines leave no room for {len(lost)} of the regions, such as {lost[0]}. "
            "Move the markers apart, or set watershed_line=False.",
            stacklevel=3,
        )
    return np.ascontiguousarray(grid.crop(labels))


def _extinctions(relief: np.ndarray, valid: np.ndarray, neighbors: np.ndarray, by_volume: bool) -> np.ndarray:
    """The depth or volume of each basin, at one pixel of its minimum in the raveled relief."""
    grid = Neighbors(relief.shape, neighbors)
    heights = grid.pad(relief, 0, np.float64)
    floodable = np.flatnonzero(grid.pad(valid, False, bool))
    order = floodable[interruptible(lambda: np.argsort(heights[floodable], kind="stable"), COST * len(floodable))]
    values = interruptible(lambda: extinctions(heights, order, grid.steps, by_volume), COST * len(floodable))
    return grid.crop(values).ravel()


def _numbered_seeds(pixels: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    seeds = np.zeros(shape, np.int32)
    seeds.flat[pixels] = np.arange(1, len(pixels) + 1)
    return seeds


def _check_relief(pixels: Pixels, options: dict[str, Any]) -> np.ndarray:
    if pixels.n_channels != 1 or any(value is not None for value in options.values()):
        raise ValueError(
            "With metric='precomputed' the image is the relief. Give one channel (channel_axis=None for a "
            "volume), and no footprint, ordering or structure."
        )
    return from_least(pixels.colors)[..., 0]


def _check_seeds(seeds: np.ndarray, valid: np.ndarray, neighbors: np.ndarray) -> np.ndarray:
    if seeds.shape != valid.shape:
        raise ValueError(f"`markers` has shape {seeds.shape}. Give it the image's without its channels, {valid.shape}.")
    if seeds.dtype.kind not in "bui":
        raise TypeError(f"`markers` holds labels or booleans, not {seeds.dtype}. Convert it with astype(int).")
    if not np.logical_and(seeds, valid).any():
        raise ValueError("`markers` has no seed where the image is to be labeled. Give some pixels a label.")
    has_one_label = seeds.dtype != bool and not np.ptp(seeds[seeds != 0])
    if has_one_label and (n_parts := ndimage.label(seeds, np.ones((3,) * seeds.ndim))[1]) > 1:
        warnings.warn(
            f"All {n_parts} seeds in `markers` have the same label, so they give one region. "
            "For a region from each, pass markers != 0.",
            stacklevel=3,
        )
    return ndimage.label(seeds & valid, neighbors)[0] if seeds.dtype == bool else seeds
