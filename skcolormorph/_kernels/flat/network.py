"""Rank filters by small footprints, through a sorting network.

A network is a fixed list of exchanges, each of which leaves the lesser of two values on one *wire* and the greater
on another. It needs no branch, so a wire carries a whole block of pixels.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numba import uint8, uintp

from .._jit import allocation_free_kernel, inlined
from ..ranking.keys import Packing, pack, unpack
from ..threads import in_bands
from ..vectors import LANES, greater, lanes, lesser, load, load_word, store
from .extrema import aligned_empty, as_flags, neutral

_BAND = 1 << 16  # Pixels whose keys stay in the cache, before and after.
_WIRE_BYTES = 28_000  # All the wires together stay in the first-level cache.
_EIGHT_VALID = 0x0101010101010101


def suits_network(cells: int, itemsize: int = 8) -> bool:
    """Whether a network is the fastest way. It grows faster than the footprint, and wide values slow it."""
    return cells**2 * itemsize <= 64**2 * 8


def select_rank(
    image: np.ndarray,
    mask: np.ndarray,
    rank: int,
    threads: int = 1,
    valid: np.ndarray | None = None,
    packing: Packing | None = None,
) -> np.ndarray:
    """The ``rank``-th least of each window; one with fewer valid pixels than cells takes the same quantile of those.

    The arguments are those of `extremum`. A window without a valid pixel gives the value that is never least.
    """
    if mask.ndim == 1:
        return select_rank(image[None], mask[None], rank, threads, None if valid is None else valid[None], packing)[0]
    image, offsets = np.ascontiguousarray(image), np.argwhere(mask) - np.array(mask.shape) // 2
    out, size, reach = np.empty_like(image), len(offsets), mask.shape[0] // 2
    dtype = image.dtype if packing is None else np.dtype(np.float64)
    network, blanks = _network(size, rank), (neutral(dtype, greatest=True), neutral(dtype, greatest=False))
    # For each number of valid pixels, how many missing ones must count as least to bring their quantile to the rank.
    n_least = (rank - (2 * rank + 1) * np.arange(size + 1) // (2 * size)).astype(np.uint8)
    wire_length = LANES * max(min(_WIRE_BYTES // (size * LANES * dtype.itemsize), 4), 1)
    layer = math.prod(image.shape[1 : mask.ndim])  # The pixels at one index of the first axis.
    height = max(_BAND // layer, 8 * reach, 1)

    def filter_bands(first: int, last: int) -> None:
        spare = aligned_empty(size * wire_length, dtype, always=True), np.empty(LANES, np.uint8), np.empty(size, int)
        for start in range(first, last, height):
            stop = min(start + height, last)
            around = slice(max(start - reach, 0), stop + reach)
            values = image[around] if packing is None else pack(image[around], packing)
            results = out[start:stop] if packing is None else np.empty((stop - start, *values.shape[1:]))
            source = values.reshape(-1), as_flags(None if valid is None else valid[around]), np.array(values.shape)
            target = results.reshape(-1), (start - around.start) * layer
            _filter_rows(*source, *target, offsets, rank, network, n_least, blanks, *spare)
            if packing is not None:
                unpack(results, packing, out[start:stop])

    in_bands(filter_bands, len(image), threads, layer * len(network) / 5)
    return out


@lru_cache
def _network(size: int, rank: int) -> np.ndarray:
    """The exchanges of Batcher's odd-even merge sort that lead to wire ``rank``, once each whole four are sorted.

    A row has the two wires to compare, and then those that get the lesser and the greater: −1 if it is not needed.
    """
    pairs, merged = [], 1  # Runs of `merged` sorted wires are merged in twos.
    while merged < size:
        distance, first_unsorted = merged, size - size % 4 if merged < 4 else 0
        while distance:
            for start in range(distance % merged, size - distance, 2 * distance):
                lows = range(max(start, first_unsorted), min(start + distance, size - distance))
                pairs += [
                    (low, low + distance) for low in lows if low // (2 * merged) == (low + distance) // (2 * merged)
                ]
            distance //= 2
        merged *= 2
    needed, steps = {rank}, []
    for pair in reversed(pairs):
        if needed.intersection(pair):
            steps.append([*pair, *(wire if wire in needed else -1 for wire in pair)])
            needed.update(pair)
    return np.array(steps[::-1], np.intp).reshape(-1, 4)


@allocation_free_kernel
def _filter_rows(
    values: np.ndarray,
    valid: np.ndarray,
    shape: np.ndarray,
    out: np.ndarray,
    first: int,
    offsets: np.ndarray,
    rank: int,
    network: np.ndarray,
    n_least: np.ndarray,
    blanks: tuple[np.generic, np.generic],
    wires: np.ndarray,
    counts: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Fill ``out`` with the results from pixel ``first`` on. An empty ``valid`` means all pixels."""
    size, cols, block = len(offsets), shape[-1], lanes(values)
    length, across = len(wires) // size, offsets[:, -1]
    left = right = 0
    for cell in range(size):
        left, right = max(left, -across[cell]), max(right, across[cell])
    for row in range(0, len(out), cols):
        rows_are_inside = _find_rows((first + row) // cols, shape, offsets, rows)
        for start in range(0, cols, length):
            width = min(length, cols - start)
            for x in range(start, start + width, block):
                is_inside = rows_are_inside and left <= x <= cols - right - block
                is_whole = is_inside and (not len(valid) or _all_valid(valid, rows, across, x, block))
                if not is_whole:
                    tallies = counts[:block]
                    _load_with_blanks(
                        wires[x - start :], length, values, valid, rows, across, x, cols, n_least, blanks, tallies
                    )
                _load_sorted_fours(wires[x - start :], length, values, rows, across, x, is_whole)
            _exchange(wires, length, width, network)
            for i in range(uintp(width)):
                out[uintp(row + start) + i] = wires[uintp(rank * length) + i]


@inlined
def _find_rows(row: int, shape: np.ndarray, offsets: np.ndarray, rows: np.ndarray) -> bool:
    """Write where the row that each cell reads begins, or −1 if it lies outside. Returns whether all lie inside."""
    all_inside = True
    for cell in range(len(offsets)):
        rest, start, stride, inside = row, 0, shape[-1], True
        for axis in range(len(shape) - 2, -1, -1):
            index = rest % shape[axis] + offsets[cell, axis]
            inside &= 0 <= index < shape[axis]
            rest, start, stride = rest // shape[axis], start + index * stride, stride * shape[axis]
        rows[cell] = start if inside else -1
        all_inside &= inside
    return all_inside


@inlined
def _all_valid(valid: np.ndarray, rows: np.ndarray, across: np.ndarray, x: int, block: int) -> bool:
    flags = _EIGHT_VALID
    for cell in range(len(rows)):
        for at in range(0, block, 8):
            flags &= load_word(valid, rows[cell] + across[cell] + x + at)
    return flags == _EIGHT_VALID


@inlined
def _load_with_blanks(
    wires: np.ndarray,
    length: int,
    values: np.ndarray,
    valid: np.ndarray,
    rows: np.ndarray,
    across: np.ndarray,
    x: int,
    cols: int,
    n_least: np.ndarray,
    blanks: tuple[np.generic, np.generic],
    tallies: np.ndarray,
) -> None:
    """Load a block of windows from column ``x`` on. The least or the greatest value stands in for what is missing."""
    block, (least, greatest) = len(tallies), blanks
    for i in range(uintp(block)):
        tallies[i] = 0
    for cell in range(len(rows)):  # First, they tally each window's valid pixels.
        low, high, at = _inside(rows[cell], x + across[cell], cols, block)
        for i in range(uintp(low), uintp(high)):
            tallies[i] += valid[uintp(at) + i] if len(valid) else uint8(1)
    for i in range(uintp(block)):  # From here on, the blanks that have yet to be least.
        tallies[i] = n_least[tallies[i]]
    for cell in range(len(rows)):
        low, high, at = _inside(rows[cell], x + across[cell], cols, block)
        wire = wires[cell * length :]
        for i in range(uintp(low), uintp(high)):
            value, is_missing = values[uintp(at) + i], len(valid) > 0 and valid[uintp(at) + i] == 0
            is_least = is_missing & (tallies[i] > 0)
            wire[i] = least if is_least else greatest if is_missing else value
            tallies[i] -= uint8(is_least)
        for outside_start, outside_stop in ((0, low), (high, block)):
            for i in range(uintp(outside_start), uintp(outside_stop)):
                wire[i] = least if tallies[i] else greatest
                tallies[i] -= uint8(tallies[i] > 0)


@inlined
def _inside(row: int, column: int, cols: int, block: int) -> tuple[int, int, int]:
    """Which part of a block that starts at that row and column lies inside the image, and where the block starts."""
    low = min(max(-column, 0), block)
    return low, max(min(cols - column, block), low) if row >= 0 else low, row + column


@inlined
def _load_sorted_fours(
    wires: np.ndarray, length: int, values: np.ndarray, rows: np.ndarray, across: np.ndarray, x: int, from_image: bool
) -> None:
    """Load a block of each cell, unless the wires hold it already. Stores cost most, so fours are sorted on the way."""
    size, source = len(rows), values if from_image else wires

    def read(cell: int) -> Any:
        return load(source, rows[cell] + across[cell] + x if from_image else cell * length)

    for cell in range(0, size - 3, 4):
        a, b, c, d = read(cell), read(cell + 1), read(cell + 2), read(cell + 3)
        a, b, c, d = lesser(a, b), greater(a, b), lesser(c, d), greater(c, d)
        a, b, c, d = lesser(a, c), lesser(b, d), greater(a, c), greater(b, d)
        store(wires, cell * length, a)
        store(wires, (cell + 1) * length, lesser(b, c))
        store(wires, (cell + 2) * length, greater(b, c))
        store(wires, (cell + 3) * length, d)
    for cell in range(size - size % 4, size):
        store(wires, cell * length, read(cell))


@inlined
def _exchange(wires: np.ndarray, length: int, width: int, network: np.ndarray) -> None:
    for step in range(uintp(len(network))):
        one, other, low, high = network[step, 0], network[step, 1], network[step, 2], network[step, 3]
        for x in range(0, width, lanes(wires)):
            a, b = load(wires, one * length + x), load(wires, other * length + x)
            if low >= 0:
                store(wires, low * length + x, lesser(a, b))
            if high >= 0:
                store(wires, high * length + x, greater(a, b))
