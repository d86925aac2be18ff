"""Sets of positions on a line, as runs.

A set is its sorted ``bounds``: it holds ``bounds[0] <= x < bounds[1]``, then ``bounds[2] <= x < bounds[3]``, and so
on. No run is empty, and no two touch. The work on a set goes by its number of runs, however long the line is.
"""

import numpy as np

from .._jit import kernel
from .union_find import ALONE, find_root, unite

_FAR = 1 << 62  # Beyond every position.


def complement(bounds: np.ndarray) -> np.ndarray:
    """The gaps between a set's runs, and those before and after them."""
    if len(bounds) and bounds[0] < -_FAR // 2:  # It is a complement itself.
        return bounds[1:-1]
    return np.concatenate([[-_FAR], bounds, [_FAR]])


def dilate(bounds: np.ndarray, chords: np.ndarray) -> np.ndarray:
    """Every x + b, for x in a set and b in another, ``chords``, that has few runs."""
    result = bounds[:0]
    for first, stop in chords.reshape(-1, 2).tolist():
        result = union(result, bounds, first, stop - 1)
    return result


def erode(bounds: np.ndarray, chords: np.ndarray) -> np.ndarray:
    """Every x for which all x + b lie in a set."""
    return complement(dilate(complement(bounds), mirrored(chords)))


def mirrored(bounds: np.ndarray) -> np.ndarray:
    """Every −x."""
    return 1 - bounds[::-1]


@kernel
def union(bounds: np.ndarray, other: np.ndarray, start_shift: int, stop_shift: int) -> np.ndarray:
    """The union of two sets, after the starts and the stops of the ``other``'s runs are shifted."""
    result = np.empty(len(bounds) + len(other), np.int64)
    i = j = size = 0
    while i < len(bounds) or j < len(other):
        if j == len(other) or (i < len(bounds) and bounds[i] <= other[j] + start_shift):
            start, stop = bounds[i], bounds[i + 1]
            i += 2
        else:
            start, stop = other[j] + start_shift, other[j + 1] + stop_shift
            j += 2
        if size and start <= result[size - 1]:
            result[size - 1] = max(result[size - 1], stop)
        else:
            result[size], result[size + 1] = start, stop
            size += 2
    return result[:size]


@kernel
def connect(bounds: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """For each run, the first run of its connected part. Positions are neighbors if they differ by one of ``steps``."""
    n_runs = len(bounds) // 2
    parent = np.full(n_runs, ALONE, np.int64)
    for step in steps:
        run = other = 0
        while run < n_runs and other < n_runs:
            start, stop = bounds[2 * run] + step, bounds[2 * run + 1] + step
            if start < bounds[2 * other + 1] and bounds[2 * other] < stop:
                unite(parent, find_root(parent, run), find_root(parent, other))
            if stop <= bounds[2 * other + 1]:
                run += 1
            else:
                other += 1
    roots = np.empty(n_runs, np.int64)
    for run in range(n_runs):
        roots[run] = find_root(parent, run)
    return roots
