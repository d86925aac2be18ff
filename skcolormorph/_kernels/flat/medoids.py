"""The vector median of three channels in a 3×3 window, which takes each distance between two pixels only once.

Two cells of a window are one of twelve *gaps* apart: one or two pixels to the right, or else one or two rows down and
up to two pixels to either side. Gap number 5 × rows + columns − 1 of pixel i has its distance at ``gap * _ROW + i`` in
a table for that row of the image. All these places are constants, so a window is summed in registers.
"""

import numpy as np
from numba import intp, uintp

from .._jit import allocation_free_kernel, inlined

_Tables = tuple[np.ndarray, np.ndarray, np.ndarray]  # Those of the three rows of a window.

BORDER = 3
"""The pixels of NaN that the planes need on each side: one for the window, and two for the gaps."""

_STRETCH = 512  # The windows that are taken at once. Their tables stay in the processor's cache.
_ROW = _STRETCH + 8  # Room for two more pixels, in whole lines of the cache.
_PRESENT = 12  # After the gaps, a row with 0 for each pixel, or NaN for a missing one.


def square_median(planes: np.ndarray) -> np.ndarray:
    """The raveled index of the pixel that `nearest.vector_median` picks for each, given three planes."""
    sources = np.empty(np.subtract(planes.shape[1:], 2 * BORDER), np.uint32)
    _pick_all(planes, np.zeros((3, (_PRESENT + 1) * _ROW)), sources)
    return sources


@allocation_free_kernel
def _pick_all(planes: np.ndarray, tables: np.ndarray, sources: np.ndarray) -> None:
    height, width = sources.shape
    for left in range(0, width, _STRETCH):
        count = min(_STRETCH, width - left)
        for row in range(-1, height + 1):
            _measure(planes, BORDER + row, BORDER + left - 1, count + 2, tables[row % 3])
            if row > 0:
                rows = tables[(row - 2) % 3], tables[(row - 1) % 3], tables[row % 3]
                _pick(rows, (row - 1) * width + left, width, sources[row - 1, left : left + count])


@inlined
def _measure(planes: np.ndarray, row: int, left: int, count: int, table: np.ndarray) -> None:
    """Fill the table of some pixels of a row. Distances are rounded as in `nearest`, and are 0 for missing pixels."""
    x, y, z = planes[0, row, left:], planes[1, row, left:], planes[2, row, left:]
    for gap in range(_PRESENT):
        down, right = divmod(gap + 3, 5)
        there, first = row + down, left + right - 2
        u, v, w, out = planes[0, there, first:], planes[1, there, first:], planes[2, there, first:], table[gap * _ROW :]
        for i in range(uintp(count)):
            dx, dy, dz = x[i] - u[i], y[i] - v[i], z[i] - w[i]
            apart = np.float64(np.float32(np.sqrt(dx * dx + dy * dy + dz * dz)))
            out[i] = apart if apart > 0 else 0.0
    out = table[_PRESENT * _ROW :]
    for i in range(uintp(count)):
        out[i] = x[i] * 0.0


@inlined
def _pick(rows: _Tables, first: int, width: int, sources: np.ndarray) -> None:
    """Cells are numbered from 0 to 8, row by row. They are spelled out, as the compiler would not unroll a loop."""
    own = intp(4)  # For each literal number, numba would compile the helpers anew.
    for i in range(len(sources)):
        best = _better_of(rows, i, own, width, (np.inf, intp(0)))  # The pixel itself wins a tie.
        best = _better_of(rows, i, own - 4, width, best)
        best = _better_of(rows, i, own - 3, width, best)
        best = _better_of(rows, i, own - 2, width, best)
        best = _better_of(rows, i, own - 1, width, best)
        best = _better_of(rows, i, own + 1, width, best)
        best = _better_of(rows, i, own + 2, width, best)
        best = _better_of(rows, i, own + 3, width, best)
        best = _better_of(rows, i, own + 4, width, best)
        sources[uintp(i)] = first + i + best[1]


@inlined
def _better_of(rows: _Tables, i: int, cell: int, width: int, best: tuple[float, int]) -> tuple[float, int]:
    """The sum of distances of a cell of window i, and the step to it; or the ``best`` so far, if that is no worse."""
    total = rows[cell // 3][uintp(_PRESENT * _ROW + i + cell % 3)]
    top = intp(0)
    total += _to_row(rows, i, cell, top) + _to_row(rows, i, cell, top + 3) + _to_row(rows, i, cell, top + 6)
    step = (cell // 3 - 1) * width + cell % 3 - 1
    return total if total < best[0] else best[0], step if total < best[0] else best[1]


@inlined
def _to_row(rows: _Tables, i: int, cell: int, first: int) -> float:
    return _between(rows, i, cell, first) + _between(rows, i, cell, first + 1) + _between(rows, i, cell, first + 2)


@inlined
def _between(rows: _Tables, i: int, cell: int, other: int) -> float:
    a, b = min(cell, other), max(cell, other)
    gap = 5 * (b // 3 - a // 3) + b % 3 - a % 3 - 1
    return rows[a // 3][uintp(gap * _ROW + i + a % 3)] if a != b else -0.0  # Adding −0 takes no instruction.
