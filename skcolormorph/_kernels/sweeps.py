"""The compiled loops of flat erosion and dilation.

They index flat buffers with unsigned integers: numba then skips its test for negative indices, and LLVM can
use vector instructions.
"""

import numpy as np
from numba import uintp

from ._jit import inner, lean
from .vectors import LANES, greater, lesser, load, store

MOST_READS = 8
"""The entries of a shorter table that make one of a longer; beyond this, van Herk's method makes it."""


@inner
def _pick(
    out: np.ndarray, at: int, cells: np.ndarray, places: np.ndarray, start: int, stop: int, greatest: bool
) -> None:
    """``out[at:]`` becomes the extremum of ``cells[place + start : place + stop]`` over the places, in whole blocks."""
    for x in range(start, stop, LANES):
        best = load(cells, places[0] + x)
        for tap in range(1, uintp(len(places))):
            rival = load(cells, places[tap] + x)
            best = greater(best, rival) if greatest else lesser(best, rival)
        store(out, at + x - start, best)


@inner
def _copy(out: np.ndarray, at: int, source: np.ndarray, start: int, count: int) -> None:
    to, p = uintp(at), uintp(start)
    for i in range(uintp(count)):
        out[to + i] = source[p + i]


@inner
def _fill(out: np.ndarray, at: int, count: int, value: np.generic) -> None:
    for i in range(uintp(count)):
        out[uintp(at) + i] = value


@inner
def _absorb(running: np.ndarray, source: np.ndarray, start: int, greatest: bool) -> None:
    """``running`` becomes the extremum of itself and ``source[start:]``."""
    p = uintp(start)
    for i in range(uintp(len(running))):
        x, y = running[i], source[p + i]
        running[i] = (x if x > y else y) if greatest else (x if x < y else y)


@lean
def van_herk(
    source: np.ndarray,
    out: np.ndarray,
    running: np.ndarray,
    rows: int,
    pitch: int,
    first: int,
    last: int,
    blank: np.generic,
    greatest: bool,
) -> None:
    """The extremum over rows y + first to y + last, where first <= 0 <= last, in ``len(running)`` columns.

    Cut into blocks of the window's length, every window is the end of one block and the start of the next.
    """
    span, width = last - first + 1, len(running)
    for block in range(0, rows, span):
        _fill(running, 0, width, blank)
        for y in range(block + span - 1, block - 1, -1):
            if 0 <= y + first < rows:
                _absorb(running, source, (y + first) * pitch, greatest)
            if y < rows:
                _copy(out, y * pitch, running, 0, width)
        _fill(running, 0, width, blank)
        for y in range(block + 1, min(block + span, rows)):
            if y + last < rows:
                _absorb(running, source, (y + last) * pitch, greatest)
            _absorb(out[y * pitch : y * pitch + width], running, 0, greatest)


@lean
def sweep_chords(
    image: np.ndarray,
    out: np.ndarray,
    rows: int,
    cols: int,
    start: int,
    stop: int,
    spans: np.ndarray,
    leads: np.ndarray,
    taps: np.ndarray,
    ring: np.ndarray,
    pitch: int,
    places: np.ndarray,
    blank: np.generic,
    greatest: bool,
) -> None:
    """Rows ``start`` to ``stop`` of the result.

    After two spare rows, the blank ``ring`` holds each table's rows for the image rows in reach.
    """
    up, down = taps[0, 1], taps[-1, 1]
    depth, head = down - up + 1, 0
    for y in range(start + up, stop + down):
        row = (2 + head) * pitch
        if 0 <= y < rows:
            _copy(ring, row + leads[0], image, y * cols, cols)
        else:
            _fill(ring, row + leads[0], cols, blank)
        for table in range(1, len(spans)):
            short, rest = spans[table - 1], spans[table] - spans[table - 1]
            width = (leads[table] + cols + LANES - 1) // LANES * LANES  # Past this, the table is blank.
            below, row = row + leads[table - 1] - leads[table], row + depth * pitch
            count = (rest + short - 1) // short
            if count < MOST_READS:
                for tap in range(count):
                    places[tap] = below + tap * short
            else:  # Folded into rows of LANES cells, the row has a long column to sweep.
                running = ring[pitch : pitch + LANES]
                van_herk(ring[below:], ring, running, width // LANES, LANES, 0, rest // LANES, blank, greatest)
                places[0], count = 0, 1
            places[count] = below + rest
            _pick(ring, row, ring, places[: count + 1], 0, width, greatest)
        head = head + 1 if head + 1 < depth else 0
        if y - down >= start:
            for tap in range(len(taps)):
                table, slot = taps[tap, 0], head + taps[tap, 1] - up
                slot -= depth if slot >= depth else 0
                places[tap] = (2 + table * depth + slot) * pitch + leads[table] + taps[tap, 2]
            at, whole = (y - down) * cols, cols - cols % LANES
            _pick(out, at, ring, places[: len(taps)], 0, whole, greatest)
            _pick(ring, 0, ring, places[: len(taps)], whole, cols, greatest)
            _copy(out, at + whole, ring, 0, cols - whole)
