"""Flat erosion and dilation of a gray array of any dimension.

A footprint is cut into chords, its horizontal runs. For each image row we tabulate the running extremum
over every chord length, each table from a shorter one; a result row is then the extremum of one table
entry per chord (Urbach and Wilkinson). Long lines, and so rectangles, take van Herk's three comparisons
a pixel instead.

The loops index flat buffers with unsigned integers: numba then skips its test for negative indices, and
LLVM can use vector instructions.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import uintp

from ._jit import inner, lean
from .threads import in_bands

_LONG_LINE = 12  # Cells from which van Herk's method beats one comparison per cell.
_LANES = 64  # Rows are worked in multiples of this, so that no scalar remainder is left.
_ALIGN = 16  # 32-bit ranks to a cache line.
_MOST_TABLE_ROWS = 1024  # Beyond this, tabulate powers of two alone and read two entries per chord.


def extremum(image: np.ndarray, mask: np.ndarray, greatest: bool, threads: int = 1) -> np.ndarray:
    """The least or greatest of ``image[x + b]`` over the cells b of ``mask`` that fall inside the image.

    ``mask`` is boolean, has the image's dimension and odd sides, and its origin is its centre.
    """
    image = np.ascontiguousarray(image)
    if any(side >= 2 * length for side, length in zip(mask.shape, image.shape, strict=True)):
        beyond = np.maximum(np.array(mask.shape) // 2 - image.shape + 1, 0)
        mask = mask[tuple(map(slice, beyond, mask.shape - beyond))]
    for step in _decompose(mask.shape, mask.tobytes()):
        image = step.apply(image, greatest, threads)
    return image


@lru_cache
def neutral(dtype: np.dtype, greatest: bool) -> np.generic:
    """The value that never wins."""
    if dtype.kind == "f":
        return dtype.type(-np.inf if greatest else np.inf)
    return dtype.type(np.iinfo(dtype).min if greatest else np.iinfo(dtype).max)


class _Line(NamedTuple):
    """The cells ``first`` to ``last`` along one axis."""

    axis: int
    first: int
    last: int

    def apply(self, image: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        out = np.empty_like(image)
        length, inner = image.shape[self.axis], int(np.prod(image.shape[self.axis + 1 :]))
        sources, targets = image.reshape(-1, length * inner), out.reshape(-1, length * inner)
        blank = neutral(image.dtype, greatest)

        def sweep(start: int, stop: int) -> None:
            running = np.empty(stop - start, image.dtype)
            for source, target in zip(sources, targets, strict=True):
                _van_herk(
                    source[start:],
                    target[start:],
                    running,
                    length,
                    inner,
                    self.first,
                    self.last,
                    blank,
                    greatest,
                )

        in_bands(sweep, inner, threads)
        return out


class _Diagonal(NamedTuple):
    """The cells ``(k, k * slope)`` of a plane, for k from ``first`` to ``last``."""

    slope: int
    first: int
    last: int

    def apply(self, image: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        # Read with rows one cell longer or shorter, the diagonals of a padded image are its columns.
        rows, cols = image.shape
        pitch = cols + max(-self.first, self.last)
        stride = pitch + self.slope
        sheared = np.full((rows * pitch // stride + 1, stride), neutral(image.dtype, greatest))

        def unsheared(array: np.ndarray) -> np.ndarray:
            return array.reshape(-1)[: rows * pitch].reshape(rows, pitch)[:, :cols]

        unsheared(sheared)[...] = image
        return unsheared(_Line(0, self.first, self.last).apply(sheared, greatest, threads)).copy()


class _Chords(NamedTuple):
    """Any footprint in the last two axes."""

    spans: np.ndarray  # The length that each table covers; table 0 is the image row itself.
    leads: np.ndarray  # The blank cells before each table's column 0, chosen so that most reads are aligned.
    taps: np.ndarray  # What a pixel reads: rows of (table, row offset, column offset), in fours.
    margin: int  # The most cells by which a table is read beyond an image row.

    def apply(self, image: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        out = _aligned(image.size, image.dtype).reshape(image.shape)
        rows, cols = (1, *image.shape)[-2:]
        planes = list(zip(image.reshape(-1, rows * cols), out.reshape(-1, rows * cols), strict=True))
        blank, depth = neutral(image.dtype, greatest), self.taps[-1, 1] - self.taps[0, 1] + 1
        pitch = (cols + self.margin) // _LANES * _LANES + 3 * _LANES

        def sweep(start: int, stop: int) -> None:
            ring, places = _aligned((len(self.spans) * depth + 2) * pitch, image.dtype), np.empty(len(self.taps), int)
            ring.fill(blank)
            for source, target in planes:
                _sweep_chords(source, target, rows, cols, start, stop, *self[:3], ring, pitch, places, blank, greatest)

        in_bands(sweep, rows, threads)
        return out


class _Slices(NamedTuple):
    """A footprint of three or more dimensions, as the union of its slices across one axis."""

    axis: int
    mask: np.ndarray

    def apply(self, image: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        out = np.full_like(image, neutral(image.dtype, greatest))
        target, length = np.moveaxis(out, self.axis, 0), image.shape[self.axis]
        sides = self.mask.shape[self.axis]
        for shift, cut in enumerate(np.split(self.mask, sides, self.axis), start=-(sides // 2)):
            if cut.any():
                source = np.moveaxis(extremum(image, cut, greatest, threads), self.axis, 0)
                reached = target[max(-shift, 0) : length - max(shift, 0)]
                pick = np.maximum if greatest else np.minimum
                pick(reached, source[max(shift, 0) : length + min(shift, 0)], out=reached)
        return out


@lru_cache(maxsize=64)
def _decompose(shape: tuple[int, ...], cells: bytes) -> list[_Line | _Diagonal | _Chords | _Slices]:
    """The cheapest chain of steps that together make the footprint."""
    mask = np.frombuffer(cells, bool).reshape(shape)
    offsets = np.argwhere(mask) - np.array(shape) // 2
    if not len(offsets):
        return [_Slices(0, mask)]
    first, last = offsets.min(axis=0), offsets.max(axis=0)
    sides = last - first + 1
    around_origin = (first <= 0).all() and (last >= 0).all()
    if around_origin and len(offsets) == sides.prod():
        plane = min(2 if len(shape) > 1 and sides[-2] < _LONG_LINE else 1, len(shape))
        lines = [_Line(axis, first[axis], last[axis]) for axis in range(len(shape) - plane) if sides[axis] > 1]
        section = mask[tuple(side // 2 for side in shape[:-plane])]
        return [*lines] if lines and section.sum() == 1 else [_tabulate(section), *lines]
    if around_origin and len(shape) == 2 and len(offsets) == sides[0] >= 4 * _LONG_LINE:
        for slope in (1, -1):
            if (offsets[:, 1] == slope * offsets[:, 0]).all():
                return [_Diagonal(slope, first[0], last[0])]
    for axis, side in enumerate(shape[:-2]):
        if side > 1:
            return [_Slices(axis, mask)]
    return [_tabulate(mask)]


def _tabulate(mask: np.ndarray) -> _Chords:
    """Choose the tables for a footprint's chords, and the entries that a pixel reads."""
    mask = mask.reshape((1, *mask.shape)[-2:])
    rows, ends = np.nonzero(np.diff(mask, prepend=False, append=False))
    downs, starts = rows[::2] - mask.shape[0] // 2, ends[::2] - mask.shape[1] // 2
    lengths = ends[1::2] - ends[::2]
    wanted = np.unique(lengths)
    if len(wanted) * len(mask) > _MOST_TABLE_ROWS:
        wanted = np.unique(2 ** np.log2(wanted).astype(int))

    spans = [1]
    for length in wanted:
        while spans[-1] < length:
            strided = spans[-1] >= _LANES  # Van Herk's method then reaches any length in one step.
            spans.append(length if strided else min(length, 4 * spans[-1]))
    taps = []
    for down, start, length in zip(downs, starts, lengths, strict=True):
        table = np.searchsorted(spans, length, side="right") - 1
        taps += [(table, down, across) for across in {start, start + length - spans[table]}]
    taps += taps[-1:] * (-len(taps) % 4)
    left, right = max(-starts.min(), 0), max((starts + lengths).max(), 0)
    read_at = {table: across for table, _, across in taps}
    leads = np.array([left + -(left + read_at.get(table, 0)) % _ALIGN for table in range(len(spans))])
    return _Chords(np.array(spans), leads, np.array(taps), int(leads.max() + right))


def _aligned(size: int, dtype: np.dtype) -> np.ndarray:
    """An empty array that starts on a cache line, so that no vector store straddles two."""
    raw = np.empty(size + 64 // dtype.itemsize, dtype)
    start = -raw.ctypes.data % 64 // dtype.itemsize
    return raw[start : start + size]


@inner
def _pick4(
    out: np.ndarray,
    at: int,
    cells: np.ndarray,
    a: int,
    b: int,
    c: int,
    d: int,
    count: int,
    greatest: bool,
    keep: bool,
) -> None:
    """``out[at:]`` becomes the extremum of four stretches of ``cells``, and of itself if ``keep``."""
    to, p, q, r, s = uintp(at), uintp(a), uintp(b), uintp(c), uintp(d)
    if greatest and keep:
        for i in range(uintp(count)):
            out[to + i] = max(cells[p + i], cells[q + i], cells[r + i], cells[s + i], out[to + i])
    elif greatest:
        for i in range(uintp(count)):
            out[to + i] = max(cells[p + i], cells[q + i], cells[r + i], cells[s + i])
    elif keep:
        for i in range(uintp(count)):
            out[to + i] = min(cells[p + i], cells[q + i], cells[r + i], cells[s + i], out[to + i])
    else:
        for i in range(uintp(count)):
            out[to + i] = min(cells[p + i], cells[q + i], cells[r + i], cells[s + i])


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
def _van_herk(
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
def _sweep_chords(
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
            width = (leads[table] + cols + _LANES - 1) // _LANES * _LANES  # Past this, the table is blank.
            below, row = row + leads[table - 1] - leads[table], row + depth * pitch
            if rest <= 3 * short:
                near, far = below + min(short, rest), below + min(2 * short, rest)
                _pick4(ring, row, ring, below, near, far, below + rest, width, greatest, False)
            else:  # Folded into rows of _LANES cells, the row has a long column to sweep.
                running = ring[pitch : pitch + _LANES]
                _van_herk(ring[below:], ring, running, width // _LANES, _LANES, 0, rest // _LANES, blank, greatest)
                _pick4(ring, row, ring, 0, 0, 0, below + rest, width, greatest, False)
        head = head + 1 if head + 1 < depth else 0
        if y - down >= start:
            for tap in range(len(taps)):
                table, slot = taps[tap, 0], head + taps[tap, 1] - up
                slot -= depth if slot >= depth else 0
                places[tap] = (2 + table * depth + slot) * pitch + leads[table] + taps[tap, 2]
            for tap in range(0, len(taps), 4):
                a, b, c, d = places[tap], places[tap + 1], places[tap + 2], places[tap + 3]
                _pick4(out, (y - down) * cols, ring, a, b, c, d, cols, greatest, tap > 0)
