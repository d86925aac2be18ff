"""A priority queue of cells: a stack for each of very many levels.

``heads[level]`` is the last cell that was pushed, and ``links[cell]`` the one before it. ``bits[0]`` has a bit for each
level that holds a cell: bit ``level & 63`` of word ``level >> 6``. In the same way ``bits[1]`` tells which words of
``bits[0]`` are not zero, and ``bits[2]`` which of ``bits[1]``. So a search skips empty levels by the thousand.
"""

import numpy as np
from numba import int64, uint64, uintp
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from .._jit import inlined

NONE = -1


def empty_queue(levels: int) -> tuple[np.ndarray, np.ndarray]:
    """The ``heads`` and the ``bits``."""
    return np.full(levels, NONE, np.int32), np.zeros((3, levels // 64 + 2), np.uint64)


@inlined
def push(heads: np.ndarray, bits: np.ndarray, links: np.ndarray, level: int, cell: int) -> None:
    links[uintp(cell)], heads[uintp(level)] = heads[uintp(level)], cell
    for tier in range(3):
        bits[tier, uintp(level >> 6)] |= uint64(1) << uint64(level & 63)
        level >>= 6


@inlined
def pop(heads: np.ndarray, bits: np.ndarray, links: np.ndarray, level: int) -> int:
    cell = heads[uintp(level)]
    heads[uintp(level)] = links[uintp(cell)]
    emptied = heads[uintp(level)] == NONE
    for tier in range(3):
        bits[tier, uintp(level >> 6)] ^= uint64(emptied) << uint64(level & 63)
        level >>= 6
        emptied = bits[tier, uintp(level)] == 0
    return cell


@inlined
def highest(bits: np.ndarray, bound: int) -> int:
    """The highest level that holds a cell, given that none above ``bound`` does; or NONE."""
    same_word = bits[0, uintp(bound >> 6)]
    if same_word:
        return (bound | 63) - int64(leading_zeros(same_word))
    word = bound >> 18  # A word of the top tier covers 64³ levels.
    while word >= 0 and bits[2, uintp(word)] == 0:
        word -= 1
    if word < 0:
        return NONE
    for tier in range(2, -1, -1):
        word = 64 * word + 63 - int64(leading_zeros(bits[tier, uintp(word)]))
    return word


@inlined
def lowest_from(bits: np.ndarray, level: int) -> int:
    """The lowest level from this one on that holds a cell, or NONE."""
    tier = 0
    while True:  # Go up the tiers, and then along the top one, until a later bit is set.
        rest = bits[tier, uintp(level >> 6)] >> uint64(level & 63)
        if rest:
            break
        level = (level >> 6) + 1
        if tier < 2:
            tier += 1
        elif level > bits.shape[1] >> 12:  # Past the last word that the top tier uses.
            return NONE
        else:
            level *= 64
    level += int64(trailing_zeros(rest))
    for lower in range(tier - 1, -1, -1):
        level = 64 * level + int64(trailing_zeros(bits[lower, uintp(level)]))
    return level
