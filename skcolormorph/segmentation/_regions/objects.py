"""From a mask to objects that can be counted and measured."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import ConvexHull, QhullError
from skimage import measure, morphology, segmentation

from ..._base import Pixels, check_number, check_spacing
from ..._kernels.graphs.connected import reconstruct
from ..._kernels.threads import interruptible

_GRID_NOISE = 0.1  # In pixels: the dips that the grid alone makes along a ridge of the smoothed distances.
_SMOOTHING = 0.6  # In pixels.
_ROUGHNESS = 0.1  # The deepest dent of one round object, as a share of its width.


def split_objects(
    image: ArrayLike, *, indent: float = 0.05, min_size: int = 1, spacing: float | Sequence[float] = 1
) -> np.ndarray:
    """Give each object of a mask a label of its own, and part those that touch.

    Objects are parted where the mask narrows between them. The narrowing is judged against the smaller
    object's width, so that one setting serves objects of all sizes.

    Parameters
    ----------
    image : array of bool
        True on the objects, such as ``labels == 2``; a plane or a volume. Missing pixels are background.
    indent : float, default=0.05
        How much narrower than the smaller object a neck must be, from 0 to 1. Raise it if single objects
        are cut. At 1 none is, and the objects are the connected regions.
    min_size : int, default=1
        Objects of fewer pixels are dropped.
    spacing : float or sequence of float, default=1
        The size of a pixel along each axis, for volumes whose slices lie further apart than their pixels.

    Returns
    -------
    ndarray of int32
        0 on the background, and 1 to n on the objects, as ``skimage.measure.regionprops_table`` takes them.

    See Also
    --------
    detect_objects : For a probability, or a mask that is ragged.

    Notes
    -----
    This is the watershed of the distance to the background, from those of its peaks that stand out by
    ``indent``. A convex object is never cut, nor does a hole inside a round one cut it,
    while a gap between several objects does.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage.measure import regionprops_table
    >>> from skcolormorph.segmentation import split_objects
    >>> row, col = np.indices((50, 70))
    >>> disks = (np.hypot(row - 25, col - 24) < 20) | (np.hypot(row - 25, col - 50) < 8)
    >>> regionprops_table(split_objects(disks), properties=["equivalent_diameter_area"])
    {'equivalent_diameter_area': array([39.9..., 14.9...])}
    """
    check_number("indent", indent, 0, 1)
    check_number("min_size", min_size, 0, integer=True)
    mask = _check_mask(image)
    sizes = check_spacing(spacing, mask.ndim)
    steps = np.divide(sizes, min(sizes))
    labels = interruptible(partial(_split, mask, indent, steps), 500 * mask.size)
    kept = np.bincount(labels.reshape(-1)) >= min_size
    kept[0] = False
    return (np.cumsum(kept) * kept).astype(np.int32)[labels]


def _split(mask: np.ndarray, indent: float, steps: np.ndarray) -> np.ndarray:
    if indent == 1 or mask.all() or not mask.any():
        return measure.label(mask)
    solid = _without_holes(mask)
    labels = _basins(solid, indent, steps)
    if (with_holes := np.unique(labels[solid & ~mask])).size:
        rims, shores = _outlines(labels)
        with_real_gaps = [label for label in with_holes if not _is_lone_and_round(rims[label], shores[label])]
        if with_real_gaps:
            labels = _basins(np.where(np.isin(labels, with_real_gaps), mask, solid), indent, steps)
    return measure.label(_without_false_cuts(labels) * mask)


def _without_holes(mask: np.ndarray) -> np.ndarray:
    """The mask with its holes filled, unless no background would be left to measure distances from."""
    gaps = measure.label(~mask, connectivity=1)
    outer = np.concatenate([gaps.take([0, -1], axis).reshape(-1) for axis in range(mask.ndim)])
    return mask | ~np.isin(gaps, outer) if outer.any() else mask


def _basins(mask: np.ndarray, indent: float, steps: np.ndarray) -> np.ndarray:
    """The watershed of the distance map, from the peaks that stand out by more than ``indent`` of their height."""
    distances = ndimage.distance_transform_edt(mask, steps).astype(np.float32)
    smooth = ndimage.gaussian_filter(distances, _SMOOTHING / steps, mode="nearest")
    lowered = (1 - indent) * smooth - _GRID_NOISE
    flattened = reconstruct(np.where(mask, lowered, -1), np.where(mask, smooth, -1), np.ones((3,) * mask.ndim, bool))
    peaks = measure.label(morphology.local_maxima(flattened))
    labels = segmentation.watershed(-distances, peaks, mask=mask)
    # Floods that pass through corners would cut less straight, so they come last.
    return segmentation.watershed(labels, labels, mask.ndim, mask=mask) if (mask & (labels == 0)).any() else labels


def _without_false_cuts(labels: np.ndarray) -> np.ndarray:
    """Join neighbors that are convex together: the steps along a slanted rod would pass for necks."""
    rims, shores = _outlines(labels)
    greatest = ndimage.maximum_filter(labels, 3)
    touching = (labels > 0) & (greatest > labels)
    joined = DisjointSet(range(len(rims)))
    for a, b in np.unique(np.column_stack([labels[touching], greatest[touching]]), axis=0).tolist():
        if _deepest_dent(np.vstack([rims[a], rims[b]]), np.vstack([shores[a], shores[b]])) < 1:
            joined.merge(a, b)
    return np.array([joined[label] for label in range(len(rims))])[labels]


def _outlines(labels: np.ndarray) -> list[list[np.ndarray]]:
    """For each label, the coordinates of its rim, and of its shore: the part of the rim that is beside background."""
    outlines = []
    for edge in (segmentation.find_boundaries(labels), segmentation.find_boundaries(labels > 0)):
        edge &= labels > 0
        points = np.argwhere(edge)[np.argsort(labels[edge])]
        outlines.append(np.split(points, np.cumsum(np.bincount(labels[edge], minlength=labels.max() + 1))[:-1]))
    return outlines


def _is_lone_and_round(rim: np.ndarray, shore: np.ndarray) -> bool:
    return 2 * len(shore) > len(rim) and _deepest_dent(rim, shore) < 1 + _ROUGHNESS * np.ptp(rim, axis=0).min()


def _deepest_dent(rim: np.ndarray, shore: np.ndarray) -> float:
    """How far the shore lies inside the rim's convex hull. For a convex shape, that is less than a pixel."""
    try:
        faces = ConvexHull(rim).equations
    except (QhullError, ValueError):  # There is no hull of a line, which is convex, nor of a sheet, whose cuts stand.
        return 0 if np.linalg.matrix_rank(rim - rim[0]) < 2 else np.inf
    points = shore[:: 1 + len(shore) * len(faces) // 10**7]
    return -(points @ faces[:, :-1].T + faces[:, -1]).max(axis=1).min() + 1e-9 if len(points) else np.inf


def _check_mask(image: Any) -> np.ndarray:
    pixels = Pixels.read_map(image).require_in_memory("An object can reach across the whole mask")
    values = pixels.stored[..., 0] if pixels.valid is None else np.where(pixels.valid, pixels.stored[..., 0], 0)
    mask = values != 0
    if values.dtype != bool and mask.any() and np.ptp(values[mask]):
        raise ValueError(
            "split_objects takes a mask, but this image has several values besides 0. "
            "Choose the objects' class, as in split_objects(labels == 2)."
        )
    return mask
