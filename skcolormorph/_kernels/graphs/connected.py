"""Connected operators on gray arrays: reconstruction and leveling.

Each is written for bright structures; negate the arguments and the result for dark ones.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .._jit import kernel
from ..neighbors import Neighbors
from ..threads import interruptible

_BELOW_ALL = -(1 << 31)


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
    if any(periodic):
        return _reconstruct_around(seed, ceiling, mask, slope, valid, periodic)
    integral = ceiling.dtype.kind != "f" and isinstance(slope, int)
    dtype, fill, slope = (np.int32, _BELOW_ALL, slope) if integral else (np.float64, -np.inf, float(slope))
    neighbors = Neighbors(ceiling.shape, mask, trim=True)
    grown, limit = (neighbors.pad(each, fill, dtype, valid) for each in (np.minimum(seed, ceiling), ceiling))
    steps = neighbors.steps
    grow = partial(_grow, grown, limit, steps[steps > 0], steps[steps < 0], neighbors.margin, slope)
    interruptible(grow, 20 * len(grown) * len(steps))
    return neighbors.crop(grown)


def _reconstruct_around(
    seed: np.ndarray,
    ceiling: np.ndarray,
    mask: np.ndarray,
    slope: float,
    valid: np.ndarray | None,
    periodic: Sequence[bool],
) -> np.ndarray:
    """Reconstruct with a copy of each border beyond the opposite one, until the result stops changing."""
    reach = np.array(mask.shape) // 2 * periodic
    wrap = partial(np.pad, pad_width=np.column_stack([reach, reach]), mode="wrap")
    interior, limit = tuple(map(slice, reach, reach + ceiling.shape)), wrap(ceiling)
    while True:
        grown = reconstruct(wrap(seed), limit, mask, slope, None if valid is None else wrap(valid))[interior]
        if np.array_equal(grown, seed):
            return grown
        seed = grown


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
        tail += waiting[p]  # Otherwise the next pixel overwrites this one.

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
