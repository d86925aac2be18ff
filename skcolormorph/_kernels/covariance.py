"""Volumes of an image eroded by pairs of points."""

import numpy as np
from numba import uintp

from ._jit import kernel
from .flat import neutral


def pair_changes(keys: np.ndarray, planes: np.ndarray, offsets: np.ndarray, greatest: bool) -> np.ndarray:
    """What the sum of each plane gains if every pixel takes the values of its partner, where that has the lesser key.

    ``keys`` is ``(rows, cols)``, ``planes`` is ``(channels, rows, cols)``, and a pixel's partner is at one of
    the ``(n, 2)`` offsets. The result is ``(channels, n)``. With ``greatest``, the greater key wins.
    """
    rows, cols = keys.shape
    near = (np.abs(offsets) < keys.shape).all(axis=1)
    margin = np.abs(offsets[near, 1]).max(initial=0)
    # Keys outside the image never win, so that every row is worked whole, in vector instructions.
    padded_keys = np.full((rows, cols + 2 * margin), neutral(keys.dtype, greatest=False))
    padded_keys[:, margin : margin + cols] = (-keys if keys.dtype.kind == "f" else ~keys) if greatest else keys
    values, scale = _narrowed(planes)
    padded, changes = np.zeros(padded_keys.shape, values.dtype), np.zeros((len(planes), len(offsets)))
    columns = np.empty(cols, np.promote_types(values.dtype, np.int32))
    for plane, row in zip(values, changes, strict=True):
        padded[:, margin : margin + cols] = plane
        row[near] = _changes(padded_keys.reshape(-1), padded.reshape(-1), rows, margin, offsets[near], columns)
    return changes / scale


def _narrowed(planes: np.ndarray) -> tuple[np.ndarray, int]:
    """The planes times a scale: as short integers if they hold 8-bit levels, which add up twice as fast."""
    low, high = planes.min(), planes.max()
    if low >= 0 and high <= 255 and planes.shape[1] < 1 << 23:
        scale = 255 if high <= 1 else 1
        levels = (planes * scale + 0.5).astype(np.int16)
        if np.array_equal(levels / scale, planes):
            return levels, scale
    return planes, 1


@kernel
def _changes(
    keys: np.ndarray, values: np.ndarray, rows: int, margin: int, offsets: np.ndarray, columns: np.ndarray
) -> np.ndarray:
    pitch, changes, zero = len(columns) + 2 * margin, np.empty(len(offsets)), values.dtype.type(0)
    for k in range(len(offsets)):
        down, across = offsets[k, 0], offsets[k, 1]
        columns[:] = 0
        for y in range(max(-down, 0), min(rows - down, rows)):
            p, q = uintp(y * pitch + margin), uintp((y + down) * pitch + margin + across)
            for x in range(uintp(len(columns))):
                change = values[q + x] - values[p + x]
                columns[x] += change if keys[q + x] < keys[p + x] else zero
        changes[k] = columns.sum()
    return changes
