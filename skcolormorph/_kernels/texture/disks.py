"""The four flat operators by small disks, on small planes.

The general kernel in `flat.extrema` has a cost for each call and each row, which here would be most of the time. These
loops run over a whole padded plane at once.
"""

import numpy as np
from numba import uintp

from .._jit import inlined, kernel
from ..flat.extrema import neutral


def disk_operators(planes: np.ndarray, radius: int, valid: np.ndarray | None = None) -> np.ndarray:
    """The erosion, dilation, opening and closing of each plane, along a new first axis. The dtype must be signed.

    Pixels that are not ``valid`` are in no window, and their own results mean nothing.
    """
    stack = planes.reshape(-1, *planes.shape[-2:])
    missing = np.empty((0, 2), np.intp) if valid is None else np.ascontiguousarray(np.argwhere(~valid))
    return _operators(stack, radius, missing, neutral(planes.dtype, False)).reshape(4, *planes.shape)


@kernel
def _operators(planes: np.ndarray, radius: int, missing: np.ndarray, blank: np.generic) -> np.ndarray:
    count, rows, cols = planes.shape
    out = np.empty((4, count, rows, cols), planes.dtype)
    tables = np.full((radius + 1, (rows + 2 * radius + 2) * (cols + radius)), blank)
    for c in range(count):
        for k in range(4):  # The opening dilates the erosion, and the closing erodes the dilation.
            _extremum(planes[c] if k < 2 else out[k - 2, c], missing, radius, k == 1 or k == 2, tables, out[k, c])
    return out


@inlined
def _extremum(
    plane: np.ndarray, missing: np.ndarray, radius: int, greatest: bool, tables: np.ndarray, out: np.ndarray
) -> None:
    """Table w holds the least of 2w + 1 cells of a row. A maximum is computed as −min(−x)."""
    rows, cols = plane.shape
    pitch = cols + radius
    first, size = uintp((radius + 1) * pitch), uintp(rows * pitch)
    for y in range(rows):
        for x in range(uintp(cols)):
            tables[0, first + uintp(y * pitch) + x] = -plane[y, x] if greatest else plane[y, x]
    for k in range(len(missing)):
        tables[0, first + uintp(missing[k, 0] * pitch + missing[k, 1])] = tables[0, 0]  # The margin is blank.
    for w in range(radius):
        left, right = first - uintp(1), first + uintp(1)
        for i in range(size):
            tables[w + 1, first + i] = min(tables[w, left + i], tables[w, first + i], tables[w, right + i])
    least = tables[radius]  # Only the disk's middle row reads this table, so the result can build up in it.
    for down in range(1, radius + 1):
        chords = tables[int(np.sqrt(radius**2 - down**2))]
        above, below = first - uintp(down * pitch), first + uintp(down * pitch)
        for i in range(size):
            least[first + i] = min(least[first + i], chords[above + i], chords[below + i])
    for y in range(rows):
        for x in range(uintp(cols)):
            value = least[first + uintp(y * pitch) + x]
            out[y, x] = -value if greatest else value
