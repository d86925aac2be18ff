"""The compiled loops of flat erosion and dilation. ``blank`` is the value that never wins."""

import numpy as np
from numba import uint8, uintp

from .._jit import allocation_free_kernel, inlined
from ..ranking.keys import Packing, cells_per_color, pack_row, unpack_row
from ..vectors import LANES, greater, lanes, lesser, load, prefetch_block, store

MOST_READS = 8
"""The most entries of a shorter table that are read for one of a longer. Beyond this, van Herk's method is faster."""


@inlined
def _combine(
    out: np.ndarray, at: int, cells: np.ndarray, places: np.ndarray, count: int, greatest: bool, upcoming: tuple
) -> None:
    """``out[at:]`` becomes the extremum of ``cells[place : place + count]`` over the places, in whole blocks.

    Meanwhile it prefetches as many pixels for the next pass. ``upcoming`` is their array, start and cells per pixel.
    """
    next_array, next_start, next_channels = upcoming
    for x in range(0, count, lanes(cells)):
        prefetch_block(next_array, next_start + next_channels * x)
        if next_channels > 1:
            prefetch_block(next_array, next_start + next_channels * x + LANES)
        best = load(cells, places[0] + x)
        for tap in range(1, uintp(len(places))):
            rival = load(cells, places[tap] + x)
            best = greater(best, rival) if greatest else lesser(best, rival)
        store(out, at + x, best)


@inlined
def _copy(out: np.ndarray, at: int, source: np.ndarray, start: int, count: int) -> None:
    to, p = uintp(at), uintp(start)
    for i in range(uintp(count)):
        out[to + i] = source[p + i]


@inlined
def _fill(out: np.ndarray, at: int, count: int, value: np.generic) -> None:
    for i in range(uintp(count)):
        out[uintp(at) + i] = value


@inlined
def _absorb(running: np.ndarray, source: np.ndarray, start: int, greatest: bool) -> None:
    """``running`` becomes the extremum of itself and ``source[start:]``."""
    p = uintp(start)
    for i in range(uintp(len(running))):
        x, y = running[i], source[p + i]
        running[i] = (x if x > y else y) if greatest else (x if x < y else y)


@allocation_free_kernel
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


@inlined
def _blank_missing(out: np.ndarray, at: int, valid: np.ndarray, start: int, count: int, blank: np.generic) -> None:
    for block in range(0, count, 4 * LANES):
        cells, flags = out[at + block :], valid[start + block : start + min(block + 4 * LANES, count)]
        all_valid = uint8(1)
        for i in range(uintp(len(flags))):
            all_valid = uint8(all_valid & flags[i])
        for i in range(uintp(0 if all_valid else len(flags))):
            cell = cells[i]
            cells[i] = cell if flags[i] else blank


@allocation_free_kernel
def sweep_chords(
    image: np.ndarray,
    out: np.ndarray,
    valid: np.ndarray,
    packing: Packing | None,
    shape: tuple[int, int],
    band: tuple[int, int],
    strip: tuple[int, int, int, int],
    spans: np.ndarray,
    leads: np.ndarray,
    taps: np.ndarray,
    ring: np.ndarray,
    pitch: int,
    places: np.ndarray,
    running: np.ndarray | None,
    blank: np.generic,
    greatest: bool,
) -> None:
    """Compute a ``band`` of rows of the result. Rows are numbered through a whole stack of planes of that ``shape``.

    ``ring`` starts blank. It holds one spare row, and then for each table a circular buffer of the rows within the
    footprint's reach. An empty ``valid`` means all pixels. With a ``packing``, the image and the result are colors, and
    only the ring holds keys. ``running`` is a spare block for van Herk's method. numba drops the code for a None.
    """
    (rows, stride), (up, down) = shape, (taps[0, 1], taps[-1, 1])
    read_start, write_start, read_stop, write_stop = strip
    cols, skipped, written = read_stop - read_start, write_start - read_start, write_stop - write_start
    depth, head, channels = down - up + 1, 0, 1 if packing is None else cells_per_color(packing[2])
    for top in range(band[0] - band[0] % rows, band[1], rows):  # The first row of each plane.
        start = max(band[0], top)
        for y in range(start + up, min(band[1], top + rows) + down):
            row, source, at = (1 + head) * pitch, y * stride + read_start, (y - down) * stride + write_start
            if not top <= y < top + rows:  # Table 0 takes image row y, which may lie outside the plane.
                _fill(ring, row + leads[0], cols, blank)
            else:
                if packing is None:
                    _copy(ring, row + leads[0], image, source, cols)
                else:
                    pack_row(ring, row + leads[0], image, source, cols, packing[0], packing[1], packing[2])
                if len(valid):
                    _blank_missing(ring, row + leads[0], valid, source, cols, blank)
            for table in range(1, len(spans)):  # Each longer table is made from the one before.
                short, rest = spans[table - 1], spans[table] - spans[table - 1]
                width = (leads[table] + cols + LANES - 1) // LANES * LANES  # Past this, the table is blank.
                previous, row = row + leads[table - 1] - leads[table], row + depth * pitch
                count = (rest + short - 1) // short
                if running is not None and count >= MOST_READS:
                    # Folded into rows of LANES cells, the row has a long column to sweep.
                    van_herk(ring[previous:], ring, running, width // LANES, LANES, 0, rest // LANES, blank, greatest)
                    places[0], count = 0, 1
                else:
                    for tap in range(count):
                        places[tap] = previous + tap * short
                places[count] = previous + rest
                _combine(ring, row, ring, places[: count + 1], width, greatest, (out, channels * at, channels))
            head = head + 1 if head + 1 < depth else 0
            if y - down < start:
                continue
            for tap in range(len(taps)):  # The ring now holds all that result row y - down reads.
                table, slot = taps[tap, 0], head + taps[tap, 1] - up
                slot -= depth if slot >= depth else 0
                places[tap] = (1 + table * depth + slot) * pitch + leads[table] + skipped + taps[tap, 2]
            reads, upcoming = places[: len(taps)], (image, channels * (source + stride), channels)
            if packing is None:
                whole = written - written % LANES  # More would run into the next row, which may be another thread's.
                _combine(out, at, ring, reads, whole, greatest, upcoming)
                for tap in range(len(taps)):
                    places[tap] += whole
                _combine(ring, 0, ring, reads, written - whole, greatest, (image, source + stride + whole, 1))
                _copy(out, at + whole, ring, 0, written - whole)
            else:
                _combine(ring, 0, ring, reads, written, greatest, upcoming)
                unpack_row(out, at, ring, 0, written, packing[0], packing[2])
