"""Connected operators on gray arrays: reconstruction and leveling.

Each is written for bright structures; negate the arguments and the result for dark ones.
"""

from collections.abc import Sequence
from functools import partial
from heapq import heapify, heappop, heappush

import numpy as np
from numba import int64

from .._jit import kernel
from ..neighbors import Neighbors
from ..threads import interruptible

_BELOW_ALL = -(1 << 31)

QUEUE_VISITS = 6
"""The visits for each pixel after which a first-in, first-out queue gives way to a heap.

Such a queue is the faster on photographs, where it needs up to four. But along a winding path with a graded seed, wave
after wave passes over the same pixels, which takes up to quadratic time.
"""


def reconstruct(
    seed: np.ndarray,
    ceiling: np.ndarray,
    mask: np.ndarray,
    slope: float = 0,
    valid: np.ndarray | None = None,
    periodic: Sequence[bool] = (),
) -> np.ndarray:
    """The limit of g ← min(ceiling, max(g, δg − slope)), from min(seed, ceiling), along paths of ``valid`` pixels.

    Paths go around the ``periodic`` axes. Integers must fit in int32.
    """
    integral = ceiling.dtype.kind != "f" and isinstance(slope, int)
    dtype, fill, slope = (np.int32, _BELOW_ALL, slope) if integral else (np.float64, -np.inf, float(slope))
    neighbors = Neighbors(ceiling.shape, mask, trim=not any(periodic))
    grown, limit = (neighbors.pad(each, fill, dtype, valid) for each in (np.minimum(seed, ceiling), ceiling))
    steps, cost = neighbors.steps, 20 * len(grown) * len(neighbors.steps)
    ahead, behind, visits = steps[steps > 0], steps[steps < 0], QUEUE_VISITS * len(grown)
    is_stable = interruptible(partial(_grow, grown, limit, ahead, behind, neighbors.margin, slope, visits), cost)
    if any(periodic) or not is_stable:
        cells = _wrapped_cells(neighbors, len(grown), periodic)
        interruptible(partial(_grow_highest_first, grown, limit, cells, steps, slope, fill), 3 * cost)
    return neighbors.crop(grown)


def _wrapped_cells(neighbors: Neighbors, size: int, periodic: Sequence[bool]) -> np.ndarray:
    """For each cell of a map, the one that it stands for: beyond a periodic border a pixel, and otherwise itself."""
    cells = np.arange(size, dtype=np.uint32)
    reach = np.array(neighbors.mask.shape) // 2
    shape = neighbors.crop(cells).shape
    cells = cells.reshape(shape + 2 * reach)
    for axis in np.flatnonzero(periodic):
        pixels = np.arange(shape[axis]) + reach[axis]
        cells = cells.take(np.pad(pixels, reach[axis], "wrap"), axis)
    return cells.reshape(-1)


def level(
    image: np.ndarray,
    marker: np.ndarray,
    slope: float = 0,
    valid: np.ndarray | None = None,
    periodic: Sequence[bool] = (),
) -> np.ndarray:
    """Meyer's λ-leveling: raise the marker where it is below the image, then lower it where it is above."""
    options = np.ones((3,) * image.ndim, bool), slope, valid, periodic
    raised = reconstruct(marker, np.maximum(image, marker), *options)
    return -reconstruct(-raised, -np.minimum(image, raised), *options)


@kernel
def _grow(
    grown: np.ndarray,
    ceiling: np.ndarray,
    ahead: np.ndarray,
    behind: np.ndarray,
    margin: int,
    slope: float,
    visits: int,
) -> bool:
    """Vincent's algorithm: a scan each way, then a queue of the pixels that can still raise a neighbor.

    Returns whether it came to its end within so many ``visits`` to queued pixels.
    """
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
        tail += waiting[p]  # Otherwise the next pixel overwrites this one.

    steps = np.concatenate((behind, ahead))
    while head != tail and visits:
        visits -= 1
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
    return head == tail


@kernel
def _grow_highest_first(
    grown: np.ndarray, ceiling: np.ndarray, cells: np.ndarray, steps: np.ndarray, slope: float, fill: float
) -> None:
    """Dijkstra's algorithm: nothing can raise the highest waiting pixel any more, so each pixel spreads only once.

    The neighbors of pixel p are ``cells[p + steps]``. The border and the missing pixels hold ``fill``.
    """
    heap = [(-np.float64(grown[0]), 0)][:0]  # An empty list whose type numba can infer.
    for p in range(len(grown)):
        if grown[p] > fill:
            can_raise = False
            for step in steps:
                q = cells[p + step]
                can_raise |= grown[q] < min(grown[p] - slope, ceiling[q])
            if can_raise:
                heap.append((-np.float64(grown[p]), p))
    heapify(heap)
    while heap:
        negated, p = heappop(heap)
        if -negated < grown[p]:  # It was raised since, and has spread from there.
            continue
        for step in steps:
            q = int64(cells[p + step])
            value = min(grown[p] - slope, ceiling[q])
            if grown[q] < value:
                grown[q] = value
                heappush(heap, (-np.float64(value), q))
