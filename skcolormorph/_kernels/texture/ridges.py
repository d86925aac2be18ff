"""Loops of boundary detection: reading maps between their pixels, and distances to curves."""

import numpy as np

from .._jit import kernel
from ..threads import in_bands


@kernel
def interpolate(maps: np.ndarray, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """Each of the float32 ``maps`` at some points, bilinearly, as ``(maps, points)``. Edge pixels repeat outside."""
    count, height, width = maps.shape
    values = np.empty((count, len(rows)), np.float32)
    for point in range(len(rows)):
        row, col = min(max(rows[point], 0), height - 1), min(max(cols[point], 0), width - 1)
        top, left = int(row), int(col)
        bottom, right = min(top + 1, height - 1), min(left + 1, width - 1)
        down, across = np.float32(row - top), np.float32(col - left)
        for k in range(count):
            upper = maps[k, top, left] + across * (maps[k, top, right] - maps[k, top, left])
            lower = maps[k, bottom, left] + across * (maps[k, bottom, right] - maps[k, bottom, left])
            values[k, point] = upper + down * (lower - upper)
    return values


def squared_distances(mask: np.ndarray, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """The squared distance from each given pixel to the nearest of ``mask``; infinite if it is empty.

    Where the pixels are few, or close to the mask, this costs a fraction of a whole distance transform.
    """
    vertical = _down_columns(mask)

    def band(start: int, stop: int) -> np.ndarray:
        return _along_rows(vertical, rows[start:stop], cols[start:stop])

    return np.concatenate(in_bands(band, len(rows), 1, cost=2 * mask.shape[1]))


@kernel
def _down_columns(mask: np.ndarray) -> np.ndarray:
    """Each pixel's distance to the nearest pixel of the mask in its own column."""
    height, width = mask.shape
    vertical = np.empty((height, width), np.float32)
    for row in range(height):
        for col in range(width):
            vertical[row, col] = 0 if mask[row, col] else (vertical[row - 1, col] + 1 if row else np.inf)
    for row in range(height - 2, -1, -1):
        for col in range(width):
            vertical[row, col] = min(vertical[row, col], vertical[row + 1, col] + 1)
    return vertical


@kernel
def _along_rows(vertical: np.ndarray, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    width, squares = vertical.shape[1], np.empty(len(rows))
    for point in range(len(rows)):
        line, col = vertical[rows[point]], cols[point]
        best, step = np.inf, 0
        while step * step < best and step < width:
            # A column clamped to the border was already seen at a smaller step, so it cannot win here.
            nearest = np.float64(min(line[max(col - step, 0)], line[min(col + step, width - 1)]))
            best = min(best, nearest * nearest + step * step)
            step += 1
        squares[point] = best
    return squares
