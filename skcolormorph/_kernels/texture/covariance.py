"""Volumes of an image eroded by pairs of points, and how much the two colors of a pair differ."""

import numpy as np
from numba import float32, int16, int32, uintp

from .._jit import kernel
from ..flat.extrema import neutral

_RUN = 1 << 23  # This many differences of 8-bit levels fit in a 32-bit sum.
_LANES = 512
_MOMENT_LANES = 128


def pair_changes(
    keys: np.ndarray, planes: np.ndarray, offsets: np.ndarray, greatest: bool, valid: np.ndarray | None = None
) -> np.ndarray:
    """What the sum of each plane gains if every pixel takes the values of its partner, where that has the lesser key.

    ``keys`` is ``(rows, cols)``, ``planes`` is ``(channels, rows, cols)``, and a pixel's partner is at one of
    the ``(n, 2)`` offsets. The result is ``(channels, n)``. With ``greatest``, the greater key wins. A pair
    counts only if both its pixels are ``valid``.
    """
    in_reach = (np.abs(offsets) < keys.shape).all(axis=1)
    margin = np.abs(offsets[in_reach, 1]).max(initial=0)
    shifts = offsets[in_reach] @ (keys.shape[1] + margin, 1)
    if greatest:
        keys = -keys if keys.dtype.kind == "f" else ~keys
    # A cell of the margin between rows never takes or gives a value. So each offset is one long, vectorized loop.
    own = _padded(keys, margin, neutral(keys.dtype, greatest=True), valid)
    partners = _padded(keys, margin, neutral(keys.dtype, greatest=False), valid)
    changes = np.zeros((len(planes), len(offsets)))
    for plane, row in zip(planes, changes, strict=True):
        if plane.dtype == np.uint8:  # Levels add up several times faster than floats.
            row[in_reach] = _level_changes(own, partners, _padded(plane.astype(np.int16), margin, 0), shifts)
        else:
            row[in_reach] = _float_changes(own, partners, _padded(plane, margin, 0), shifts)
    return changes


def _padded(plane: np.ndarray, margin: int, blank: np.generic | int, valid: np.ndarray | None = None) -> np.ndarray:
    rows, cols = plane.shape
    padded = np.full((rows, cols + margin), blank, plane.dtype)
    np.copyto(padded[:, :cols], plane, where=True if valid is None else valid)
    return padded.reshape(-1)


@kernel
def _level_changes(own: np.ndarray, partners: np.ndarray, levels: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    changes = np.zeros(len(shifts))
    for k, shift in enumerate(shifts):
        end = len(own) - max(shift, 0)
        for start in range(max(-shift, 0), end, _RUN):
            p, q, total = uintp(start), uintp(start + shift), int32(0)
            for x in range(uintp(min(_RUN, end - start))):
                change = int16(levels[q + x] - levels[p + x])
                total = int32(total + (change if partners[q + x] < own[p + x] else int16(0)))
            changes[k] += total
    return changes


@kernel
def _float_changes(own: np.ndarray, partners: np.ndarray, values: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """The compiler may not reorder a sum of floats, so each vector lane has a sum of its own."""
    changes, lanes = np.empty(len(shifts)), np.empty(_LANES)
    for k, shift in enumerate(shifts):
        end = len(own) - max(shift, 0)
        lanes[:] = 0
        for start in range(max(-shift, 0), end, _LANES):
            p, q = uintp(start), uintp(start + shift)
            for x in range(uintp(min(_LANES, end - start))):
                change = values[q + x] - values[p + x]
                lanes[x] += change if partners[q + x] < own[p + x] else 0.0
        changes[k] = lanes.sum()
    return changes


def pair_moments(planes: np.ndarray, offsets: np.ndarray, valid: np.ndarray | None = None) -> np.ndarray:
    """Means over the pairs of pixels, with d their difference in a plane and e in the next: √|d|, |d|, d², √|de|, de.

    ``planes`` is float32 ``(channels, rows, cols)``, and the first follows the last. A pixel's partner is at one of the
    ``(n, 2)`` offsets. The result is ``(channels, 5, n)``. A pair counts only if both its pixels are ``valid``; with no
    pair, the means are 0.
    """
    in_reach = (np.abs(offsets) < planes.shape[1:]).all(axis=1)
    margin = np.abs(offsets[in_reach, 1]).max(initial=0)
    shifts = np.abs(offsets[in_reach] @ (planes.shape[2] + margin, 1))  # A pair is the same from either end.
    padded = [_padded(plane, margin, np.float32(np.nan), valid) for plane in planes]
    moments = np.zeros((len(planes), 5, len(offsets)))
    for number, values in enumerate(padded):
        moments[number][:, in_reach] = _moments(values, padded[(number + 1) % len(padded)], shifts)
    return moments


@kernel
def _moments(values: np.ndarray, others: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """NaN marks the cells that are in no pair. The float32 sums are added into float64 before they grow long."""
    means, lanes = np.empty((5, len(shifts))), np.empty(6 * _MOMENT_LANES, np.float32)
    for k, shift in enumerate(shifts):
        end, totals = len(values) - shift, np.zeros(6)
        for first in range(0, end, 256 * _MOMENT_LANES):
            lanes[:] = 0
            for start in range(first, min(first + 256 * _MOMENT_LANES, end), _MOMENT_LANES):
                p, q = uintp(start), uintp(start + shift)
                for x in range(uintp(min(_MOMENT_LANES, end - start))):
                    d, e = values[q + x] - values[p + x], others[q + x] - others[p + x]
                    is_pair = not np.isnan(d)
                    d, e = (d if is_pair else float32(0)), (e if is_pair else float32(0))
                    lanes[x] += np.sqrt(abs(d))
                    lanes[x + uintp(_MOMENT_LANES)] += abs(d)
                    lanes[x + uintp(2 * _MOMENT_LANES)] += d * d
                    lanes[x + uintp(3 * _MOMENT_LANES)] += np.sqrt(abs(d * e))
                    lanes[x + uintp(4 * _MOMENT_LANES)] += d * e
                    lanes[x + uintp(5 * _MOMENT_LANES)] += float32(1) if is_pair else float32(0)
            for x in range(_MOMENT_LANES):
                for row in range(6):
                    totals[row] += lanes[row * _MOMENT_LANES + x]
        for row in range(5):
            means[row, k] = totals[row] / max(totals[5], 1)
    return means
