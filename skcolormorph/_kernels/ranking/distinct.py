"""The distinct rows of a table: an image's colors."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, kernel
from ..threads import interruptible
from ..vectors import prefetch_cell
from . import cube
from .renumbering import relabel

GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio: the multiplier of Fibonacci hashing.
_BLOCK = 32
LARGE_IMAGE = 1 << 17  # Pixels from which 8-bit colors are worth handling as codes in the RGB cube.


def distinct_colors(pixels: np.ndarray, threads: int = 1) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
    """The distinct rows of ``(n, channels)`` pixels, and a function from a value per row to a value per pixel."""
    if pixels.shape[1] == 3 and len(pixels) >= LARGE_IMAGE and (narrow := cube.as_bytes(pixels, threads)):
        cells, levels = narrow
        index, colors = cube.index_colors(cells, threads)
        colors = colors if pixels.dtype == np.uint8 else levels.take(colors)
        return colors, lambda values: cube.look_up(cells, index, values, threads)
    colors, inverse = distinct(pixels)
    return colors, partial(relabel, inverse)


def distinct(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct rows, in order of appearance, and the index of each row among them."""
    rows = np.ascontiguousarray(rows + rows.dtype.type(0) if rows.dtype.kind == "f" else rows)  # Turn −0 into 0.
    words = rows.view(f"u{math.gcd(rows.shape[1] * rows.itemsize, 8)}")  # The widest that make up a row.
    found, inverse = interruptible(partial(_hash_rows, words), 50 * len(rows))
    return found.view(rows.dtype).copy(), inverse


def _hash_rows(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    found, inverse, codes = np.empty_like(rows), np.empty(len(rows), np.uint32), np.empty(_BLOCK, np.int64)
    row, count, bits = 0, 0, min((2 * len(rows)).bit_length(), 18)
    while row < len(rows):  # Each time with a larger table, which first takes the rows already found.
        slots = np.zeros(1 << bits, np.uint32)
        _insert_rows(found[:count], 0, found, 0, np.empty(count, np.uint32), slots, bits, codes)
        row, count = _insert_rows(rows, row, found, count, inverse, slots, bits, codes)
        slots_needed = 2 * count * len(rows) // row  # If new rows keep coming at this rate.
        bits = max(bits + 1, min(slots_needed.bit_length(), bits + 5))
    return found[:count], inverse


@allocation_free_kernel
def _insert_rows(
    rows: np.ndarray,
    first: int,
    found: np.ndarray,
    count: int,
    inverse: np.ndarray,
    slots: np.ndarray,
    bits: int,
    codes: np.ndarray,
) -> tuple[int, int]:
    """Hash rows from ``first`` on, until the ``2**bits`` slots are half full. Returns the next row and the count.

    A slot is 0, or 1 + an index into the ``count`` rows ``found``. A block's slots and their rows are prefetched.
    """
    width = rows.shape[1]
    for start in range(first, len(rows), _BLOCK):
        size = min(_BLOCK, len(rows) - start)
        for i in range(size):
            hashed = np.uint64(0)
            for c in range(uintp(width)):
                hashed = (hashed ^ (hashed >> np.uint64(29)) ^ np.uint64(rows[uintp(start + i), c])) * GOLDEN
            codes[i] = hashed >> np.uint64(64 - bits)
            prefetch_cell(slots, codes[i])
        for i in range(size):
            prefetch_cell(found, (np.intp(slots[uintp(codes[i])]) - 1) * width)
        for i in range(size):
            row, slot = uintp(start + i), codes[i]
            if 2 * count >= len(slots):
                return start + i, count
            while slots[uintp(slot)]:
                same, known = True, uintp(slots[uintp(slot)] - 1)
                for c in range(uintp(width)):
                    same &= found[known, c] == rows[row, c]
                if same:
                    break
                slot = (slot + 1) & (len(slots) - 1)
            else:  # An empty slot: the row is new.
                for c in range(uintp(width)):
                    found[uintp(count), c] = rows[row, c]
                count += 1
                slots[uintp(slot)] = count
            inverse[row] = slots[uintp(slot)] - 1
    return len(rows), count


def find_rows(table: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Where each row stands in a lexicographically sorted table; −1 where it does not."""
    weights = np.array([1, 2.0**-9, 2.0**-18])  # For 8-bit colors, these give the lexicographic order exactly.
    roughly_sorted = np.argsort(rows[:, :3] @ weights[: rows.shape[1]])
    return _find_rows(table, rows, roughly_sorted)


@kernel
def _find_rows(table: np.ndarray, rows: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Each search starts where the last ended, with steps that double until they have passed the row."""
    places, middle = np.full(len(rows), -1), 0
    for row in order:
        low, high, step = 0, len(table), 1
        while low < high:
            c = 0
            while c < rows.shape[1] and table[middle, c] == rows[row, c]:
                c += 1
            if c == rows.shape[1]:
                places[row] = middle
                break
            low, high = (middle + 1, high) if table[middle, c] < rows[row, c] else (low, middle)
            # Leap toward the end that is still open. Once both ends are bounded, bisect.
            leap = low + step - 1 if high == len(table) else (high - step if low == 0 else -1)
            middle = leap if low <= leap < high else min((low + high) // 2, len(table) - 1)
            step *= 2
    return places
