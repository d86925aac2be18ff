"""Renumbering an image of ranks, without the 64-bit copy that numpy makes of any index."""

import math

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel
from ..threads import in_bands
from ..vectors import move_four, prefetch_cell

_AHEAD = 64  # How many indices in advance a row of a large table is prefetched.


def relabel(ranks: np.ndarray, new: np.ndarray, blank: np.generic | int = 0) -> np.ndarray:
    """``new[ranks]``, with ``blank`` where a rank lies outside ``new``."""
    out = np.empty(ranks.shape, new.dtype)
    _relabel(ranks.ravel(), new, new.dtype.type(blank), out.reshape(-1))
    return out


def gather(rows: np.ndarray, which: np.ndarray, threads: int = 1) -> np.ndarray:
    """``rows[which]``, where an index past the end gives the last row."""
    out, unsigned = np.empty((len(which), *rows.shape[1:]), rows.dtype), f"u{rows.itemsize}"
    width = math.prod(rows.shape[1:])
    which = which if which.itemsize == 2 else which.astype(np.uint32, copy=False)
    cells, results = np.ascontiguousarray(rows).reshape(-1).view(unsigned), out.reshape(-1).view(unsigned)
    in_bands(lambda a, b: _gather(cells, width, which[a:b], results[a * width :]), len(which), threads, 5 * width)
    return out


def tally(ranks: np.ndarray, length: int) -> np.ndarray:
    """How often each of the ranks below ``length`` occurs."""
    counts = np.zeros(length, np.int64)
    _count(ranks.ravel(), counts)
    return counts


def invert(order: np.ndarray) -> np.ndarray:
    """The place of each index in a permutation, as uint16 if that is enough."""
    places = np.empty(len(order), np.uint16 if len(order) <= 1 << 16 else np.uint32)
    _invert(order.astype(np.uint32, copy=False), places)
    return places


@allocation_free_kernel
def _relabel(ranks: np.ndarray, new: np.ndarray, blank: np.generic, out: np.ndarray) -> None:
    for i in range(len(ranks)):
        out[i] = new[ranks[i]] if 0 <= ranks[i] < len(new) else blank


@allocation_free_kernel
def _invert(order: np.ndarray, places: np.ndarray) -> None:
    for place in range(len(order)):
        places[order[place]] = place


@allocation_free_kernel
def _count(ranks: np.ndarray, counts: np.ndarray) -> None:
    for i in range(len(ranks)):
        if 0 <= ranks[i] < len(counts):
            counts[ranks[i]] += 1


@allocation_free_kernel
def _gather(cells: np.ndarray, width: int, which: np.ndarray, out: np.ndarray) -> None:
    last = len(cells) // width - 1
    as_words = max(len(which) - _AHEAD, 0) if width * cells.itemsize == 3 else 0
    for i in range(as_words):  # 8-bit colors move as words, whose fourth byte the next one overwrites.
        prefetch_cell(cells, 3 * np.intp(which[i + _AHEAD]))
        row = np.intp(which[i])
        if row < last:
            move_four(out, 3 * i, cells, 3 * row)
        else:
            out[3 * i], out[3 * i + 1], out[3 * i + 2] = cells[3 * last], cells[3 * last + 1], cells[3 * last + 2]
    for i in range(as_words, len(which)):
        prefetch_cell(cells, width * np.intp(which[uintp(min(i + _AHEAD, len(which) - 1))]))
        at, to = uintp(width * min(int(np.intp(which[i])), last)), uintp(width * i)
        for c in range(uintp(width)):
            out[to + c] = cells[at + c]
