"""Renumbering an image of ranks, without the 64-bit copy that numpy makes of any index."""

import math

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, inlined
from ..threads import in_bands
from ..vectors import copy_bytes, prefetch_cell

_AHEAD = 64  # How many indices in advance a row of a large table is prefetched.


def relabel(ranks: np.ndarray, new: np.ndarray, blank: np.generic | int = 0) -> np.ndarray:
    """``new[ranks]``, with ``blank`` where a rank lies outside ``new``."""
    out = np.empty(ranks.shape, new.dtype)
    _relabel(ranks.ravel(), new, new.dtype.type(blank), out.reshape(-1))
    return out


def gather(rows: np.ndarray, which: np.ndarray, threads: int = 1, bits: int = 32) -> np.ndarray:
    """``rows[which]``, where only the low ``bits`` of an index count, and one past the end gives the last row."""
    out, size = np.empty((len(which), *rows.shape[1:]), rows.dtype), math.prod(rows.shape[1:]) * rows.itemsize
    which, mask = np.ascontiguousarray(which).view(f"u{which.itemsize}"), (1 << bits) - 1
    cells, results = as_cells(rows), as_cells(out)
    in_bands(lambda a, b: _gather(cells, size, which[a:b], mask, results[a * size :]), len(which), threads, 5 + size)
    return out


def as_cells(array: np.ndarray) -> np.ndarray:
    """An array's bytes in one row, so that a single kernel serves every dtype and number of channels."""
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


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
def _gather(cells: np.ndarray, size: int, which: np.ndarray, mask: int, out: np.ndarray) -> None:
    """A small row moves as one word, whose spare bytes the next row overwrites. So the last few move exactly."""
    in_words = max(len(which) - _AHEAD, 0) if size <= 16 else 0
    if size <= 4:
        _gather_words(cells, size, which, mask, out, in_words, 4)
    elif size <= 8:
        _gather_words(cells, size, which, mask, out, in_words, 8)
    else:
        _gather_words(cells, size, which, mask, out, in_words, 16)
    for i in range(in_words, len(which)):
        prefetch_cell(cells, size * (np.intp(which[uintp(min(i + _AHEAD, len(which) - 1))]) & mask))
        copy_bytes(out, size * i, cells, min(size * (np.intp(which[uintp(i)]) & mask), len(cells) - size), size)


@inlined
def _gather_words(
    cells: np.ndarray, size: int, which: np.ndarray, mask: int, out: np.ndarray, stop: int, word: int
) -> None:
    last_word = len(cells) - word
    for i in range(stop):
        prefetch_cell(cells, size * (np.intp(which[uintp(i + _AHEAD)]) & mask))
        at = size * (np.intp(which[i]) & mask)
        if at <= last_word:
            copy_bytes(out, size * i, cells, at, word)
        else:
            copy_bytes(out, size * i, cells, min(at, len(cells) - size), size)
