"""Flat erosion and dilation of a gray array of any dimension.

A footprint is cut into chords, its horizontal runs. For each image row we tabulate the running extremum
over a few lengths, each table from a shorter one; a result row is then the extremum of one or two table
entries per chord (Urbach and Wilkinson). Long lines, and so rectangles, take van Herk's three comparisons
a pixel instead.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..ranking.keys import Packing, as_words, pack, unpack
from ..threads import in_bands
from ..vectors import LANES
from .sweeps import MOST_READS, sweep_chords, van_herk

_LONG_LINE = 12  # Cells from which van Herk's method beats one comparison per cell.
_ALIGN = 16  # 32-bit ranks to a cache line.
_CACHE = 1 << 19  # Bytes of tables that stay in the second-level cache.
_SMALL = 1 << 15  # Cells below which an array is not worth aligning.
_MOST_BYTES = 3 << 30
_ALL_VALID = np.empty(0, np.uint8)  # In place of the flags of valid pixels.


def extremum(
    image: np.ndarray,
    mask: np.ndarray,
    greatest: bool,
    threads: int = 1,
    valid: np.ndarray | None = None,
    packing: Packing | None = None,
) -> np.ndarray:
    """The least or greatest of ``image[x + b]`` over the cells b of ``mask`` that fall on a ``valid`` pixel.

    ``mask`` is boolean, has the image's dimension and odd sides, and its origin is its center. With a
    ``packing``, the image has an extra last axis, and holds 8-bit colors that compare by their keys.
    """
    image = np.ascontiguousarray(image)
    mask = within_reach(mask, image.shape[: mask.ndim])
    steps = _decompose(mask.shape, mask.tobytes())
    if len(steps) == 1 and isinstance(steps[0], _Chords):
        return steps[0].apply(image, greatest, threads, valid, packing)
    values = image if packing is None else pack(image, packing)
    if valid is not None:
        values = np.where(valid, values, neutral(values.dtype, greatest))
    for step in steps:
        values = step.apply(values, greatest, threads)
    return values if packing is None else unpack(values, packing, np.empty(image.shape, np.uint8))


def within_reach(mask: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The mask without the outer cells that fall outside an image of that shape, wherever its origin is put."""
    if all(side < 2 * length for side, length in zip(mask.shape, shape, strict=True)):
        return mask
    beyond = np.maximum(np.array(mask.shape) // 2 - shape + 1, 0)
    return mask[tuple(map(slice, beyond, mask.shape - beyond))]


def as_flags(valid: np.ndarray | None) -> np.ndarray:
    """A map of valid pixels as kernels take it: one row of bytes, which is empty if all are valid."""
    return _ALL_VALID if valid is None else np.require(valid, requirements=["C", "W"]).reshape(-1).view(np.uint8)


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
        length, width = image.shape[self.axis], int(np.prod(image.shape[self.axis + 1 :]))
        sources, targets = image.reshape(-1, length * width), out.reshape(-1, length * width)
        blank = neutral(image.dtype, greatest)

        def sweep(start: int, stop: int) -> None:
            running = np.empty(stop - start, image.dtype)
            for source, target in zip(sources, targets, strict=True):
                van_herk(source[start:], target[start:], running, length, width, self.first, self.last, blank, greatest)

        in_bands(sweep, width, threads)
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
    taps: np.ndarray  # What a pixel reads: rows of (table, row offset, column offset).
    margin: int  # The most cells by which a table is read beyond an image row.
    depth: int  # The rows of all tables together, and a spare one.
    uses_van_herk: bool  # Whether some table is too long to make from the one before by plain reads.

    def apply(
        self,
        image: np.ndarray,
        greatest: bool,
        threads: int,
        valid: np.ndarray | None = None,
        packing: Packing | None = None,
    ) -> np.ndarray:
        sides, dtype = (image.shape, image.dtype) if packing is None else (image.shape[:-1], np.dtype(np.float64))
        shape, blank = (sides[-2] if len(sides) > 1 else 1, sides[-1]), neutral(dtype, greatest)
        cells, flags = image.reshape(-1) if packing is None else as_words(image), as_flags(valid)
        out = aligned_empty(len(cells), cells.dtype)
        strips, pitch = _lay_out(shape[1], self.margin, self.depth * dtype.itemsize)

        def sweep(start: int, stop: int) -> None:
            ring, places = aligned_empty(self.depth * pitch, dtype), np.empty(max(len(self.taps), MOST_READS), np.intp)
            running = np.empty(LANES, dtype) if self.uses_van_herk else None
            tables = self.spans, self.leads, self.taps, ring, pitch, places, running
            for strip in strips:
                ring.fill(blank)
                sweep_chords(cells, out, flags, packing, shape, (start, stop), strip, *tables, blank, greatest)

        in_bands(sweep, math.prod(sides[:-1]), threads, shape[1] * len(self.taps) / 10)
        return out.view(image.dtype).reshape(image.shape)


@lru_cache(maxsize=256)
def _lay_out(cols: int, margin: int, column_bytes: int) -> tuple[list[tuple[int, int, int, int]], int]:
    """Equal strips of columns, as `sweep_chords` takes them, and the length of a table's row.

    A strip is so narrow that its tables stay in the cache, unless its overlap with the next would then cost more.
    """
    count = math.ceil(cols / max(_CACHE // column_bytes, 8 * margin, 1))
    width, overlap = math.ceil(cols / count / LANES) * LANES, math.ceil(margin / _ALIGN) * _ALIGN
    strips = [
        (max(left - overlap, 0), left, min(left + width + overlap, cols), min(left + width, cols))
        for left in range(0, cols, width)
    ]
    widest = max(read_stop - read_start for read_start, _, read_stop, _ in strips)
    pitch = ((widest + margin) // LANES + 3) * LANES  # Whole blocks, and spare ones for reads past the end.
    if pitch * column_bytes > _MOST_BYTES:
        raise ValueError("So large a footprint would take over 3 GB. Shrink it and the image, or use a rectangle.")
    return strips, pitch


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
    if around_origin and len(offsets) == sides.prod():  # A box: chords in its last axes, and lines along the others.
        chord_axes = min(2 if len(shape) > 1 and sides[-2] < _LONG_LINE else 1, len(shape))
        lines = [_Line(axis, first[axis], last[axis]) for axis in range(len(shape) - chord_axes) if sides[axis] > 1]
        section = mask[tuple(side // 2 for side in shape[:-chord_axes])]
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
    rows, ends = np.nonzero(np.diff(mask, prepend=False, append=False))  # Each chord's start, then its end.
    downs, starts = rows[::2] - mask.shape[0] // 2, ends[::2] - mask.shape[1] // 2
    lengths = ends[1::2] - ends[::2]
    spans = _choose_spans(lengths, len(mask))
    taps = []
    for down, start, length in zip(downs, starts, lengths, strict=True):
        table = np.searchsorted(spans, length, side="right") - 1
        last = start + length - spans[table]
        taps += [(table, down, across) for across in [*range(start, last, spans[table]), last]]
    left, right = max(-starts.min(), 0), max((starts + lengths).max(), 0)
    read_at = {table: across for table, _, across in taps}
    to_alignment = [-(left + read_at.get(table, 0)) % _ALIGN for table in range(len(spans))]
    leads = left + np.array(to_alignment)
    depth = 1 + len(spans) * int(downs[-1] - downs[0] + 1)
    uses_van_herk = any(long > MOST_READS * short for short, long in pairwise(spans))
    return _Chords(np.array(spans), leads, np.array(taps), int(leads.max() + right), depth, uses_van_herk)


def _choose_spans(lengths: np.ndarray, rows: int) -> list[int]:
    """The lengths to tabulate for these chords.

    A table costs a pass and ``rows`` rows of cache, so a chord has its own only if it would take more than
    two reads from a shorter one, or if many chords share its length.
    """
    spans = [1]
    for length, count in zip(*np.unique(lengths, return_counts=True), strict=True):
        if length > max(2 * spans[-1], 3) or count >= max(5, rows / 8):
            while length > MOST_READS * spans[-1] and spans[-1] < LANES:  # Van Herk's method needs a whole block.
                spans.append(4 * spans[-1])
            if length > spans[-1]:
                spans.append(length)
    return spans


def aligned_empty(size: int, dtype: np.dtype, always: bool = False) -> np.ndarray:
    """An empty array that starts on a cache line, so that no vector store straddles two."""
    if size < _SMALL and not always:  # Asking for the address would cost more than alignment saves.
        return np.empty(size, dtype)
    raw = np.empty(size + 64 // dtype.itemsize, dtype)
    start = -raw.ctypes.data % 64 // dtype.itemsize
    return raw[start : start + size]
