"""Regional extrema: the plateaus that no neighbor exceeds."""

from functools import partial

import numpy as np
from numba import uintp

from .._jit import inner, lean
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
    shape, width = values.shape[:-1], values.shape[-1]
    neighbors = Neighbors(shape, mask)
    equal = (values == tops).reshape(-1, width)
    states = neighbors.pad(np.logical_and.reduce([*equal.T]).reshape(shape), _OUTSIDE, np.uint8, valid)
    padded = neighbors.pad(values, 0)
    steps, members = neighbors.steps[neighbors.steps != 0], np.empty(len(states), np.intp)
    interruptible(partial(_sort_plateaus, padded, states, steps, members, edges), 20 * len(states))
    return neighbors.crop(states) == _SUMMIT


@inner
def _same(values: np.ndarray, p: int, q: int) -> bool:
    same = True
    for channel in range(values.shape[1]):
        same &= values[uintp(p), channel] == values[uintp(q), channel]
    return same


@lean
def _sort_plateaus(values: np.ndarray, states: np.ndarray, steps: np.ndarray, members: np.ndarray, edges: bool) -> None:
    """Two candidates side by side are equal, since neither exceeds the other."""
    for start in range(len(states)):
        if states[uintp(start)] != _CANDIDATE:
            continue
        members[0], states[start] = start, _VISITED
        done, count, spoiled, rises = 0, 1, False, False
        while done < count:
            p = members[uintp(done)]
            done += 1
            for step in steps:
                state = states[uintp(p + step)]
                if state == _EXCEEDED:
                    rises = True
                    spoiled = spoiled or _same(values, p, p + step)
                elif state == _CANDIDATE:
                    members[uintp(count)], states[uintp(p + step)] = p + step, _VISITED
                    count += 1
                elif state == _OUTSIDE and not edges:
                    spoiled = True
        if rises and not spoiled:
            for member in range(count):
                states[uintp(members[member])] = _SUMMIT
