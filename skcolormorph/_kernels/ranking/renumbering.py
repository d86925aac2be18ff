"""Renumbering an image of ranks, without the 64-bit copy that numpy makes of any index."""

import math

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, inlined, kernel
from ..threads import in_bands
from ..vectors import copy_bytes, prefetch_cell

_BLOCK = 256
_LARGE = 1 << 21  # The bytes of a table whose rows are worth prefetching.


def relabel(ranks: np.ndarray, new: np.ndarray, blank: np.generic | int = 0) -> np.ndarray:
    """``new[ranks]``, with ``blank`` where a rank lies outside ``new``."""
    out = np.empty(ranks.shape, new.dtype)
    _relabel(ranks.ravel(), new, new.dtype.type(blank), out.reshape(-1))
    return out


def gather(rows: np.ndarray, which: np.ndarray, threads: int = 1, bits: int = 32) -> np.ndarray:
    """``rows[which]``, where only the low ``bits`` of an index count, and one past the end gives the last row."""
    out, size = np.empty((len(which), *rows.shape[1:]), rows.dtype), math.prod(rows.shape[1:]) * rows.itemsize
    which, mask = np.ascontiguousarray(which).view(f"u{which.itemsize}"), (1 << bits) - 1
    cells, results, last = as_cells(rows), as_cells(out), size * (len(rows) - 1)
    if 2 * len(rows) < len(which):  # Spare bytes let the last rows move as words too.
        cells = np.concatenate([cells, np.zeros(16, np.uint8)])

    def band(start: int, stop: int) -> None:
        _gather(cells, size, last, which[start:stop], mask, results[start * size :])

    in_bands(band, len(which), threads, 5 + size)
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


@kernel
def _gather(cells: np.ndarray, size: int, last: int, which: np.ndarray, mask: int, out: np.ndarray) -> None:
    """A small row moves as one word, whose spare bytes the next row overwrites, unless that would overrun an array."""
    offsets: np.ndarray = np.empty(_BLOCK, np.intp)
    word = 4 if size <= 4 else 8 if size <= 8 else 16
    for start in range(0, len(which), _BLOCK):
        block, target, furthest = which[start : start + _BLOCK], out[size * start :], 0
        count = uintp(len(block))
        for i in range(count):
            offsets[i] = min(size * (np.intp(block[i]) & mask), last)
            furthest = max(furthest, offsets[i])
        for i in range(count if len(cells) > _LARGE else uintp(0)):
            prefetch_cell(cells, offsets[i])
        if size > word or furthest + word > len(cells) or start + len(block) + word > len(which):
            _copy_rows(target, cells, offsets, count, size, size)
        elif word == 4:
            _copy_rows(target, cells, offsets, count, size, 4)
        elif word == 8:
            _copy_rows(target, cells, offsets, count, size, 8)
        else:
            _copy_rows(target, cells, offsets, count, size, 16)


@inlined
def _copy_rows(out: np.ndarray, cells: np.ndarray, offsets: np.ndarray, count: int, size: int, moved: int) -> None:
    for i in range(count):
        copy_bytes(out, size * np.intp(i), cells, offsets[i], moved)
