"""sRGB to CIE L*a*b*."""

from functools import cache

import numpy as np
from numba import float32, float64, uintp

from .._jit import inner, lean
from ..vectors import load_word, move_four

FULL = 65535.0
"""sRGB values are handled on the 16-bit scale, where sums of 8- and 16-bit values are exact."""

_PRIMARIES = np.array([[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169], [0.019334, 0.119193, 0.950227]])
TO_XYZ = _PRIMARIES / _PRIMARIES.sum(axis=1, keepdims=True)
"""Linear sRGB to XYZ relative to its own white."""

KNEE = 6 / 29
(_XR, _, _XB), (_YR, _, _YB), (_ZR, _, _ZB) = TO_XYZ.tolist()

_BLOCK = 256  # Colors a pass: each step runs over all of them, in vector instructions.


def lab_from_srgb(counts: np.ndarray) -> np.ndarray:
    """L*a*b* of ``(n, 3)`` sRGB values: uint8, or else on the 16-bit scale. Its columns are contiguous."""
    lab, table = np.empty((3, len(counts))), linear_light(counts.dtype == np.uint8)
    _convert(np.ascontiguousarray(counts).reshape(-1), table, lab[0], lab[1], lab[2], np.empty(2 * _BLOCK, np.float32))
    return lab.T


def byte_distances(colors: np.ndarray, others: np.ndarray, out: np.ndarray) -> None:
    """ΔE*ab between two ``(n, 3)`` arrays of 8-bit colors."""
    spare = np.empty((6, _BLOCK + 1)), np.zeros((2, 3 * _BLOCK + 3), np.uint8), np.empty((2, _BLOCK), np.uint16)
    _distances(
        colors.reshape(-1), others.reshape(-1), linear_light(True), out, *spare, np.empty(2 * _BLOCK, np.float32)
    )


@cache
def linear_light(of_bytes: bool) -> np.ndarray:
    """The light of each 8-bit level, or of each 16-bit one."""
    unit = np.arange(FULL + 1) / FULL
    return np.where(unit > 0.04045, ((unit + 0.055) / 1.055) ** 2.4, unit / 12.92)[:: 257 if of_bytes else 1].copy()


@inner
def linear(count: float, table: np.ndarray) -> float:
    """The light of one level, by that table."""
    if not isinstance(count, float) or (0 <= count <= FULL and int(count) == count):
        return table[uintp(count)]
    unit = count / FULL
    return ((unit + 0.055) / 1.055) ** 2.4 if unit > 0.04045 else unit / 12.92


@inner
def _compress(row: np.ndarray, roots: np.ndarray) -> None:
    """CIE's f, in place. The library's cube root has no vector form; this one is as good, to its last two bits.

    It refines x^(−1/3), which takes no division. Each step has its own loop, or each would wait for the one before.
    """
    count, one, third = uintp(len(row)), float32(1), float32(1 / 3)
    singles, roots = roots[:_BLOCK], roots[_BLOCK:]
    for i in range(count):
        singles[i] = x = float32(row[i])
        r = np.int32(float32(1419910000) - float32(np.float32(x).view(np.int32)) * third).view(np.float32)  # To 4 %.
        roots[i] = r
    for i in range(count):
        r = roots[i]
        e = one - singles[i] * r * (r * r)
        roots[i] = r + r * e * (third + float32(2 / 9) * e)
    for i in range(count):
        r = roots[i]
        roots[i] = r + r * third * (one - singles[i] * r * (r * r))
    for i in range(count):
        x, r = row[i], float64(roots[i])
        root = x * r * r
        rest = 1 - root * r
        row[i] = root + root * rest * (2 / 3 + 5 / 9 * rest) if x > KNEE**3 else x * (1 / (3 * KNEE**2)) + 4 / 29


@lean
def _convert(
    cells: np.ndarray, table: np.ndarray, ls: np.ndarray, as_: np.ndarray, bs: np.ndarray, spare: np.ndarray
) -> None:
    for start in range(0, len(ls), _BLOCK):
        one, two, three = ls[start : start + _BLOCK], as_[start : start + _BLOCK], bs[start : start + _BLOCK]
        for i in range(uintp(len(one))):
            at = uintp(3) * (uintp(start) + i)
            one[i], two[i] = linear(cells[at], table), linear(cells[at + uintp(1)], table)
            three[i] = linear(cells[at + uintp(2)], table)
        for i in range(uintp(len(one))):
            r, g, b = one[i] - two[i], two[i], three[i] - two[i]  # Rows sum to 1, so a gray has X = Y = Z exactly.
            one[i], two[i], three[i] = g + _XR * r + _XB * b, g + _YR * r + _YB * b, g + _ZR * r + _ZB * b
        for row in (one, two, three):
            _compress(row, spare)
        for i in range(uintp(len(one))):
            x, y, z = one[i], two[i], three[i]
            one[i], two[i], three[i] = 116 * y - 16, 500 * (x - y), 200 * (y - z)


@inner
def _squeeze(cells: np.ndarray, count: int, runs: np.ndarray, which: np.ndarray) -> int:
    """Keep one color of each run of equal ones, which erosions and dilations are full of, and count them."""
    kept, last = 0, -1
    for i in range(count):
        at = uintp(3 * i)
        if 3 * i + 8 <= len(cells):
            code = load_word(cells, 3 * i) & 0xFFFFFF
            move_four(runs, 3 * kept, cells, 3 * i)
        else:
            code = -2 - i
            runs[3 * kept], runs[3 * kept + 1], runs[3 * kept + 2] = (
                cells[at],
                cells[at + uintp(1)],
                cells[at + uintp(2)],
            )
        kept += code != last
        which[uintp(i)], last = kept - 1, code
    return kept


@lean
def _distances(
    cells: np.ndarray,
    others: np.ndarray,
    table: np.ndarray,
    out: np.ndarray,
    lab: np.ndarray,
    runs: np.ndarray,
    which: np.ndarray,
    spare: np.ndarray,
) -> None:
    for start in range(0, len(out), _BLOCK):
        block = out[start : start + _BLOCK]
        for side in range(2):
            kept = _squeeze((others if side else cells)[3 * start :], len(block), runs[side], which[side])
            kept = min((kept + 7) // 8 * 8, _BLOCK)  # Whole vectors.
            _convert(runs[side], table, lab[3 * side, :kept], lab[3 * side + 1, :kept], lab[3 * side + 2, :kept], spare)
        for i in range(uintp(len(block))):
            p, q = which[0, i], which[1, i]
            block[i] = (lab[0, p] - lab[3, q]) ** 2 + (lab[1, p] - lab[4, q]) ** 2 + (lab[2, p] - lab[5, q]) ** 2
        for i in range(uintp(len(block))):
            block[i] = np.sqrt(block[i])
