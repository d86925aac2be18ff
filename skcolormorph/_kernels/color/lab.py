"""sRGB to CIE L*a*b*."""

from functools import cache

import numpy as np
from numba import float32, float64, int64, uintp

from .._jit import allocation_free_kernel, inlined
from ..vectors import copy_bytes, load_half_word

FULL = 65535.0
"""sRGB values are handled on the 16-bit scale, where sums of 8- and 16-bit values are exact."""

_PRIMARIES = np.array([[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169], [0.019334, 0.119193, 0.950227]])
TO_XYZ = _PRIMARIES / _PRIMARIES.sum(axis=1, keepdims=True)
"""Linear sRGB to XYZ relative to its own white."""

KNEE = 6 / 29  # CIE's f(x) is a cube root above KNEE³, and a line below.
(_XR, _, _XB), (_YR, _, _YB), (_ZR, _, _ZB) = TO_XYZ.tolist()

_BLOCK = 256  # Colors in one pass: each step runs over all of them, in vector instructions.


def lab_from_srgb(counts: np.ndarray) -> np.ndarray:
    """L*a*b* of ``(n, 3)`` sRGB values: uint8, or else on the 16-bit scale. Its columns are contiguous."""
    lab, table = np.empty((3, len(counts))), linear_light(counts.dtype == np.uint8)
    _convert(np.ascontiguousarray(counts).reshape(-1), table, lab[0], lab[1], lab[2], np.empty(2 * _BLOCK, np.float32))
    return lab.T


def byte_distances(colors: np.ndarray, others: np.ndarray, out: np.ndarray) -> None:
    """ΔE*ab between two arrays of 8-bit colors, with three or four channels. A hidden color counts as black."""
    lab, runs = np.empty((6, _BLOCK + 1)), np.zeros((2, 3 * _BLOCK + 3), np.uint8)
    which, spare = np.empty((2, _BLOCK), np.uint16), np.empty(2 * _BLOCK, np.float32)
    _distances(
        colors.reshape(-1), others.reshape(-1), colors.shape[1], linear_light(True), out, lab, runs, which, spare
    )


@cache
def linear_light(of_bytes: bool) -> np.ndarray:
    """A table of the linear light of each 8-bit level, or of each 16-bit one."""
    unit = np.arange(FULL + 1) / FULL
    return np.where(unit > 0.04045, ((unit + 0.055) / 1.055) ** 2.4, unit / 12.92)[:: 257 if of_bytes else 1].copy()


@inlined
def linear(count: float, table: np.ndarray) -> float:
    """The linear light of one level, from a table of `linear_light`.

    Between two levels, three terms of the binomial series are as exact as the library's power, and ten times as fast.
    """
    if not isinstance(count, float):
        return table[uintp(count)]
    if count <= 0.04045 * FULL:
        return count / FULL / 12.92
    if not count <= FULL:
        return ((count / FULL + 0.055) / 1.055) ** 2.4
    above = np.ceil(count)
    light, step = table[uintp(int64(above))], (count - above) / (above + 0.055 * FULL)
    return light + light * step * (2.4 + step * (2.4 * 1.4 / 2 + step * (2.4 * 1.4 * 0.4 / 6)))


@inlined
def _cie_f(row: np.ndarray, roots: np.ndarray) -> None:
    """CIE's f, in place. The library's cube root has no vector form; this one is as good, to its last two bits.

    It guesses r = x^(−1/3) from the bits of x, and refines that three times without a division; the root is x·r².
    Each refinement has its own loop, so that the processor need not wait for the one before.
    """
    count, one, third = uintp(len(row)), float32(1), float32(1 / 3)
    singles, roots = roots[:_BLOCK], roots[_BLOCK:]
    for i in range(count):
        singles[i] = x = float32(row[i])
        bits = float32(np.float32(x).view(np.int32))  # Read as an integer, a float is nearly linear in its logarithm.
        roots[i] = np.int32(float32(1419910000) - bits * third).view(np.float32)  # Right to 4 %.
    for i in range(count):
        r = roots[i]
        error = one - singles[i] * r * (r * r)
        roots[i] = r + r * error * (third + float32(2 / 9) * error)
    for i in range(count):
        r = roots[i]
        roots[i] = r + r * third * (one - singles[i] * r * (r * r))
    for i in range(count):
        x, r = row[i], float64(roots[i])
        root = x * r * r
        residual = 1 - root * r
        row[i] = (
            root + root * residual * (2 / 3 + 5 / 9 * residual) if x > KNEE**3 else x * (1 / (3 * KNEE**2)) + 4 / 29
        )


@allocation_free_kernel
def _convert(
    cells: np.ndarray, table: np.ndarray, ls: np.ndarray, as_: np.ndarray, bs: np.ndarray, spare: np.ndarray
) -> None:
    for start in range(0, len(ls), _BLOCK):
        one, two, three = ls[start : start + _BLOCK], as_[start : start + _BLOCK], bs[start : start + _BLOCK]
        for i in range(uintp(len(one))):  # The three rows hold linear RGB, then XYZ, then its f, and last L*a*b*.
            at = uintp(3) * (uintp(start) + i)
            one[i], two[i] = linear(cells[at], table), linear(cells[at + uintp(1)], table)
            three[i] = linear(cells[at + uintp(2)], table)
        for i in range(uintp(len(one))):
            r, g, b = one[i] - two[i], two[i], three[i] - two[i]  # Rows sum to 1, so a gray has X = Y = Z exactly.
            one[i], two[i], three[i] = g + _XR * r + _XB * b, g + _YR * r + _YB * b, g + _ZR * r + _ZB * b
        for row in (one, two, three):
            _cie_f(row, spare)
        for i in range(uintp(len(one))):
            x, y, z = one[i], two[i], three[i]
            one[i], two[i], three[i] = 116 * y - 16, 500 * (x - y), 200 * (y - z)


@inlined
def _collapse_runs(cells: np.ndarray, size: int, count: int, runs: np.ndarray, which: np.ndarray) -> int:
    """Copy one color of each run of equal ones to ``runs``, and count them. ``which`` gets each pixel's run.

    Erosions and dilations are full of such runs.
    """
    kept, last = 0, -1
    for i in range(count):
        if size * i + 4 <= len(cells):
            word = int64(load_half_word(cells, size * i))
            code = word & 0xFFFFFF if size == 3 or word >> 24 else 0
            copy_bytes(runs, 3 * kept, cells, size * i, 4)
            for c in range(0 if code else 3):
                runs[3 * kept + c] = 0
        else:
            code = -2  # The last color is too near the end to read a word. This is no code, so a new run starts.
            copy_bytes(runs, 3 * kept, cells, size * i, 3)
        kept += code != last
        which[uintp(i)], last = kept - 1, code
    return kept


@allocation_free_kernel
def _distances(
    cells: np.ndarray,
    others: np.ndarray,
    size: int,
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
            kept = _collapse_runs(
                (others if side else cells)[size * start :], size, len(block), runs[side], which[side]
            )
            kept = min((kept + 7) // 8 * 8, _BLOCK)  # Round up to whole vectors.
            _convert(runs[side], table, lab[3 * side, :kept], lab[3 * side + 1, :kept], lab[3 * side + 2, :kept], spare)
        for i in range(uintp(len(block))):
            p, q = which[0, i], which[1, i]
            block[i] = (lab[0, p] - lab[3, q]) ** 2 + (lab[1, p] - lab[4, q]) ** 2 + (lab[2, p] - lab[5, q]) ** 2
        for i in range(uintp(len(block))):
            block[i] = np.sqrt(block[i])
