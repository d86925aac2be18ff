"""Regional extrema: the plateaus that no neighbor exceeds."""

from functools import partial

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, inlined
from ..neighbors import Neighbors
from ..threads import interruptible

_EXCEEDED, _CANDIDATE, _VISITED, _SUMMIT, _OUTSIDE = range(5)


def summits(
    values: np.ndarray, tops: np.ndarray, mask: np.ndarray, valid: np.ndarray | None, edges: bool
) -> np.ndarray:
    """The plateaus that have neighbors, and whose pixels all are the ``tops`` of their windows.

    Both arrays have a last axis of channels, and are only tested for equality. Unless ``edges``, a plateau beside the
    border or a missing pixel does not count.
    """
    shape, channels = values.shape[:-1], values.shape[-1]
    neighbors = Neighbors(shape, mask)
    equal = (values == tops).reshape(-1, channels)
    is_top = np.logical_and.reduce([*equal.T]).reshape(shape)  # Faster than `all` along so short an axis.
    states = neighbors.pad(is_top, _OUTSIDE, np.uint8, valid)  # False is _EXCEEDED, and True is _CANDIDATE.
    padded = neighbors.pad(values, 0)
    steps, members = neighbors.steps[neighbors.steps != 0], np.empty(len(states), np.intp)
    interruptible(partial(_mark_summits, padded, states, steps, members, edges), 20 * len(states))
    return neighbors.crop(states) == _SUMMIT


@inlined
def _same(values: np.ndarray, p: int, q: int) -> bool:
    same = True
    for channel in range(values.shape[1]):
        same &= values[uintp(p), channel] == values[uintp(q), channel]
    return same


@allocation_free_kernel
def _mark_summits(values: np.ndarray, states: np.ndarray, steps: np.ndarray, members: np.ndarray, edges: bool) -> None:
    """Flood each group of adjacent candidates, which are equal since neither exceeds the other.

    It is no summit if its plateau goes on into a pixel that is exceeded.
    """
    for start in range(len(states)):
        if states[uintp(start)] != _CANDIDATE:
            continue
        members[0], states[start] = start, _VISITED
        done, count, disqualified, has_neighbor = 0, 1, False, False
        while done < count:
            p = members[uintp(done)]
            done += 1
            for step in steps:
                state = states[uintp(p + step)]
                if state == _EXCEEDED:
                    has_neighbor = True
                    disqualified = disqualified or _same(values, p, p + step)
                elif state == _CANDIDATE:
                    members[uintp(count)], states[uintp(p + step)] = p + step, _VISITED
                    count += 1
                elif state == _OUTSIDE and not edges:
                    disqualified = True
        if has_neighbor and not disqualified:
            for member in range(count):
                states[uintp(members[member])] = _SUMMIT
