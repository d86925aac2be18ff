"""Connected operators on gray arrays: reconstruction, leveling and area opening.

Each is written for bright structures; negate the arguments and the result for dark ones.
"""

import numpy as np

from ._jit import kernel
from .neighbors import Neighbors

_BELOW_ALL = -(1 << 31)


def reconstruct(seed: np.ndarray, ceiling: np.ndarray, mask: np.ndarray, slope: float = 0) -> np.ndarray:
    """The limit of g ← min(ceiling, max(g, δg − slope)), from min(seed, ceiling). Without a slope, int32 will do."""
    dtype, fill = (np.float64, -np.inf) if slope or ceiling.dtype.kind == "f" else (np.int32, _BELOW_ALL)
    neighbors = Neighbors(ceiling.shape, mask)
    grown = neighbors.pad(np.minimum(seed, ceiling), fill, dtype)
    steps = neighbors.steps
    _grow(grown, neighbors.pad(ceiling, fill, dtype), steps[steps > 0], steps[steps < 0], neighbors.margin, slope)
    return neighbors.crop(grown)


def level(image: np.ndarray, marker: np.ndarray, slope: float = 0) -> np.ndarray:
    """Meyer's λ-leveling: raise the marker where it is below the image, then lower it where it is above."""
    box = np.ones((3,) * image.ndim, bool)
    raised = reconstruct(marker, np.maximum(image, marker), box, slope)
    return -reconstruct(-raised, -np.minimum(image, raised), box, slope)


def open_by_area(image: np.ndarray, area: int, mask: np.ndarray) -> np.ndarray:
    """Lower every peak of an int32 image until it covers ``area`` pixels, connected through ``mask``."""
    neighbors = Neighbors(image.shape, mask)
    values = neighbors.pad(image, _BELOW_ALL, np.int32)
    keys = values.astype(np.int64) << 32 | np.arange(len(values))
    keys.sort()
    brightest_first = keys[: -image.size - 1 : -1].astype(np.uint32)
    _merge_peaks(values, brightest_first, neighbors.steps[neighbors.steps != 0], area)
    return neighbors.crop(values)


@kernel
def _grow(
    grown: np.ndarray, ceiling: np.ndarray, ahead: np.ndarray, behind: np.ndarray, margin: int, slope: float
) -> None:
    """Vincent's algorithm: a scan each way, then a queue of the pixels that can still raise a neighbor."""
    size = len(grown)
    for p in range(margin, size - margin):
        value = grown[p]
        for step in ahead:
            value = max(value, grown[p - step] - slope)
        grown[p] = min(value, ceiling[p])

    queue, waiting = np.empty(size, np.uint32), np.zeros(size, np.bool_)
    head = tail = 0
    for p in range(size - margin - 1, margin - 1, -1):
        value = grown[p]
        for step in behind:
            value = max(value, grown[p - step] - slope)
        grown[p] = value = min(value, ceiling[p])
        for step in ahead:
            waiting[p] |= grown[p + step] < min(value - slope, ceiling[p + step])
        queue[tail] = p
        tail += waiting[p]

    steps = np.concatenate((behind, ahead))
    while head != tail:
        p = queue[head]
        head = head + 1 if head + 1 < size else 0
        waiting[p] = False
        for step in steps:
            value = min(grown[p] - slope, ceiling[p + step])
            if grown[p + step] < value:
                grown[p + step] = value
                if not waiting[p + step]:
                    waiting[p + step], queue[tail] = True, p + step
                    tail = tail + 1 if tail + 1 < size else 0


@kernel
def _merge_peaks(values: np.ndarray, order: np.ndarray, steps: np.ndarray, area: int) -> None:
    """Meijster and Wilkinson's union-find. ``link`` is a pixel's parent, or minus the area of a root, or 0."""
    link = np.zeros(len(values), np.int32)
    for p in order:
        covered = 1
        for step in steps:
            q = root = p + step
            if link[q] == 0:
                continue
            while link[root] > 0:
                root = link[root]
            while link[q] > 0 and link[q] != root:
                above = link[q]
                link[q] = root
                q = above
            if root != p:
                covered = min(covered - link[root], area)
                if -link[root] < area:
                    link[root] = p
        link[p] = -covered
    for p in order[::-1]:
        if link[p] > 0:
            values[p] = values[link[p]]
