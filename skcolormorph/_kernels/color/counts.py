"""Floats as counts on the 16-bit scale."""

import numpy as np
from numba import float64, int32, uintp

from .._jit import allocation_free_kernel
from .lab import FULL

_ULPS = 4  # The units in its last place by which a float may miss a count.
_BLOCK = 4096


def snapped(values: np.ndarray, scale: float, low: float = -np.inf, high: float = np.inf) -> np.ndarray:
    """``values * scale`` as float64, clipped; rounded where it misses a whole number only by the values' precision."""
    if values.dtype.kind != "f":
        return np.clip(np.multiply(values, scale, dtype=np.float64, order="C"), low, high)
    step = 257 if values.dtype == np.float16 else 1  # Half precision tells 8-bit values apart, no more.
    tolerance = float((0.5 if step > 1 else _ULPS) * np.finfo(values.dtype).eps)
    cells, counts = np.ascontiguousarray(values, np.promote_types(values.dtype, np.float32)), np.empty(values.shape)
    _snap(cells.reshape(-1), float(scale), step, tolerance, float(low), float(high), counts.reshape(-1))
    return counts


def as_16_bits(values: np.ndarray) -> np.ndarray | None:
    """Floats on 0–1 as uint16, if `snapped` would put all of them on that scale's whole numbers."""
    if values.dtype not in (np.float32, np.float64):
        return None
    cells, counts = np.ascontiguousarray(values).reshape(-1), np.empty(values.shape, np.uint16)
    return counts if _round(cells, _ULPS * float(np.finfo(values.dtype).eps), counts.reshape(-1)) else None


@allocation_free_kernel
def _round(cells: np.ndarray, tolerance: float, out: np.ndarray) -> bool:
    for start in range(0, len(cells), _BLOCK):
        block, counts, misses = cells[start : start + _BLOCK], out[start:], 0
        for i in range(uintp(len(block))):
            count = float64(block[i]) * FULL
            count = 0.0 if count < 0 else FULL if count > FULL else count
            nearest = np.rint(count)
            counts[i] = int32(nearest)
            misses += not abs(count - nearest) <= nearest * tolerance
        if misses:
            return False
    return True


@allocation_free_kernel
def _snap(
    cells: np.ndarray, scale: float, step: int, tolerance: float, low: float, high: float, out: np.ndarray
) -> None:
    for i in range(uintp(len(cells))):
        count = float64(cells[i]) * scale
        nearest = np.rint(count) if step == 1 else np.rint(count / step) * step
        count = nearest if abs(count - nearest) <= nearest * tolerance else count
        out[i] = low if count < low else high if count > high else count
