"""8-bit colors as keys: one number that both compares like the color and holds it.

A key has the place of the color in its order in the high bits, and r, g and b in the low 24. It is read as a
float, because every processor has a vector minimum of 64-bit floats, and few have one of 64-bit integers.

A *packing* is the table from which keys are made. A table of 3 × 256 entries is summed over the three
channels, and one of 256 × 256 is read at the color's greatest and least channel. Those serve all colors. Any
other order has a key for each color of one image, which an index of those colors finds.

With alpha, only the order by luminance has keys. Their low bytes are r, g and alpha, since the place then tells b.
"""

import sys
from functools import cache
from typing import TypeAlias

import numpy as np
from numba import int64, uintp

from .._jit import allocation_free_kernel, inlined
from ..color.lab import TO_XYZ, linear, linear_light
from ..vectors import UNPACKED, load_half_word, load_word, prefetch_cell, unpack_block
from .cube import find_places

Packing: TypeAlias = tuple[np.ndarray, np.ndarray | None, np.ndarray | None]
"""A table, any index, and for colors with alpha the level of each blue term. numba compiles no code for a None."""

PLACES = (1 << 39) - (1 << 30)
"""How many places a key has room for. With more, its bits would read as an infinite float or NaN."""

NORMAL = 1 << 52  # Added to every key: some libraries make the processor read a subnormal as zero.

_LITTLE_ENDIAN = sys.byteorder == "little"
_BLUE_SHIFT = 23  # Without so many low bits, the terms of the levels of blue still differ.
_BLUES = 1 << 13  # All of them then lie below this.


def by_channels(places: np.ndarray) -> Packing:
    """The packing in which a color's place is ``places[0, r] + places[1, g] + places[2, b]``."""
    table = (places.astype(np.int64) << 24) + (np.arange(256) << np.array([[16], [8], [0]]))
    table[0] += NORMAL
    return table.ravel(), None, None


def by_extremes(places: np.ndarray) -> Packing:
    """The packing in which a color's place is ``places[max(r, g, b), min(r, g, b)]``."""
    return (places.astype(np.int64).ravel() << 24) + NORMAL, None, None


def by_census(index: np.ndarray, colors: np.ndarray, order: np.ndarray) -> Packing:
    """The packing of the ``colors`` in an index, in which ``colors[order]`` increase."""
    table = np.empty(len(colors), np.int64)
    _number_colors(colors, order, table)
    return table, index, None


@cache
def luminance_terms() -> np.ndarray:
    """Each channel's share of luminance at each level, scaled to `PLACES`. Their sum orders colors as L* does."""
    return np.rint(np.outer(TO_XYZ[1], linear_light(True)) * PLACES).astype(np.int64)


@cache
def by_luminance() -> Packing:
    """The packing by luminance."""
    return by_channels(luminance_terms())


@cache
def by_luminance_with_alpha() -> Packing:
    """The packing for four channels.

    A visible color's place is one more than without alpha. Place 0 is for the hidden colors, and holds b as well.
    """
    terms, levels = luminance_terms(), np.arange(256)
    table = (terms << 24) + (levels << np.array([[16], [8], [0]])) * [[1], [1], [0]]
    table[0] += NORMAL + (1 << 24)
    blues = np.zeros(_BLUES, np.uint8)
    blues[terms[2] >> _BLUE_SHIFT] = levels
    return table.ravel(), None, blues


def luminances(counts: np.ndarray) -> np.ndarray:
    """Sort keys by luminance, for colors whose first three channels are as in `lab_from_srgb`."""
    places, counts = np.empty(len(counts), np.uint64), np.ascontiguousarray(counts)
    _luminances(counts, luminance_terms(), linear_light(counts.dtype == np.uint8), places)
    return places


def as_words(colors: np.ndarray) -> np.ndarray:
    """Colors as the kernels take them: one row of bytes, or with alpha, of one word for each."""
    cells = np.ascontiguousarray(colors).reshape(-1)
    return cells.view(np.uint32) if colors.shape[-1] == 4 else cells


def pack(colors: np.ndarray, packing: Packing) -> np.ndarray:
    """The key of each color."""
    keys = np.empty(colors.shape[:-1])
    _pack(keys.reshape(-1), as_words(colors), packing)
    return keys


def unpack(keys: np.ndarray, packing: Packing, out: np.ndarray) -> np.ndarray:
    """The color of each key, written to the contiguous ``out``."""
    _unpack(as_words(out), keys.ravel(), packing)
    return out


@inlined
def cells_per_color(blues: np.ndarray | None) -> int:
    return 3 if blues is None else 1


@inlined
def pack_row(
    keys: np.ndarray,
    at: int,
    cells: np.ndarray,
    start: int,
    count: int,
    table: np.ndarray,
    index: np.ndarray | None,
    blues: np.ndarray | None,
) -> None:
    """Write the keys of ``count`` pixels, from pixel ``start`` on, to ``keys[at:]``."""
    if blues is not None:
        _pack_with_alpha(keys[at : at + count].view(np.int64), cells[start:], table)
    elif index is not None:
        row = keys[at : at + count].view(np.int64)
        for i in range(find_places(cells, start, index, row)):
            row[i] = table[uintp(row[i])]
    else:
        _pack_by_table(keys, at, cells, start, count, table)


@inlined
def _pack_by_table(keys: np.ndarray, at: int, cells: np.ndarray, start: int, count: int, table: np.ndarray) -> None:
    pairs = max(count - 1, 0) // 2  # A word holds two pixels, and must end inside the row.
    for i in range(pairs):
        word, to = load_word(cells, 3 * start + 6 * i), uintp(at + 2 * i)
        keys[to] = _key(word & 255, (word >> 8) & 255, (word >> 16) & 255, table)
        keys[to + uintp(1)] = _key((word >> 24) & 255, (word >> 32) & 255, (word >> 40) & 255, table)
    for i in range(2 * pairs, count):
        p = 3 * (start + i)
        keys[at + i] = _key(int64(cells[p]), int64(cells[p + 1]), int64(cells[p + 2]), table)


@inlined
def _key(r: int, g: int, b: int, table: np.ndarray) -> float:
    if len(table) == 3 * 256:
        key = table[uintp(r)] + table[uintp(256 + g)] + table[uintp(512 + b)]
    else:
        key = table[uintp((max(r, g, b) << 8) | min(r, g, b))] | (r << 16) | (g << 8) | b
    return np.int64(key).view(np.float64)


@inlined
def _pack_with_alpha(keys: np.ndarray, words: np.ndarray, table: np.ndarray) -> None:
    """The table is read in a loop of its own, so that the other is vectorized."""
    for i in range(uintp(len(keys))):
        word = int64(load_half_word(words, i))
        keys[i] = table[word & 255] + table[256 + ((word >> 8) & 255)] + table[512 + ((word >> 16) & 255)]
    for i in range(uintp(len(keys))):
        word = int64(load_half_word(words, i))
        r, g, b, alpha = word & 255, (word >> 8) & 255, (word >> 16) & 255, (word >> 24) & 255
        keys[i] = keys[i] + alpha if alpha else NORMAL | (r << 16) | (g << 8) | b


@inlined
def _unpack_with_alpha(words: np.ndarray, keys: np.ndarray, table: np.ndarray, blues: np.ndarray) -> None:
    for i in range(uintp(len(keys))):  # First each word gets its blue, which is nonsense for a hidden color.
        blue_term = keys[i] - table[(keys[i] >> 16) & 255] - table[256 + ((keys[i] >> 8) & 255)]
        words[i] = blues[(blue_term >> (24 + _BLUE_SHIFT)) & (_BLUES - 1)]
    for i in range(uintp(len(keys))):
        r, g, last = (keys[i] >> 16) & 255, (keys[i] >> 8) & 255, keys[i] & 255
        b, alpha = (last, 0) if keys[i] >> 24 == NORMAL >> 24 else (int64(words[i]), last)
        if _LITTLE_ENDIAN:
            words[i] = r | (g << 8) | (b << 16) | (alpha << 24)
        else:
            words[i] = (r << 24) | (g << 16) | (b << 8) | alpha


@inlined
def unpack_row(
    cells: np.ndarray, at: int, keys: np.ndarray, start: int, count: int, table: np.ndarray, blues: np.ndarray | None
) -> None:
    """Write the colors of ``keys[start : start + count]`` to the pixels from ``at`` on."""
    if blues is not None:
        _unpack_with_alpha(cells[at:], keys[start : start + count].view(np.int64), table, blues)
        return
    whole = count - count % UNPACKED
    for i in range(0, whole, UNPACKED):
        unpack_block(cells, 3 * (at + i), keys, start + i)
    for i in range(whole, count):
        key, to = np.float64(keys[start + i]).view(np.int64), 3 * (at + i)
        cells[to], cells[to + 1], cells[to + 2] = (key >> 16) & 255, (key >> 8) & 255, key & 255


@allocation_free_kernel
def _luminances(counts: np.ndarray, terms: np.ndarray, table: np.ndarray, places: np.ndarray) -> None:
    for i in range(len(counts)):
        r, g, b = counts[i, 0], counts[i, 1], counts[i, 2]
        if _is_level(r) and _is_level(g) and _is_level(b):
            place = terms[0, int64(r) & 255] + terms[1, int64(g) & 255] + terms[2, int64(b) & 255]
        else:
            green = linear(g, table)
            light = green + TO_XYZ[1, 0] * (linear(r, table) - green) + TO_XYZ[1, 2] * (linear(b, table) - green)
            place = int(light * PLACES + 0.5)
        places[i] = np.uint64(place) << np.uint64(25)  # Sorting looks at the leading bits first.


@inlined
def _is_level(count: float) -> bool:
    """Whether 8 bits can hold this count. On the 16-bit scale, such a count has its level in both bytes."""
    return isinstance(count, np.uint8) or (int64(count) & 255) * 257 == count


@allocation_free_kernel
def _number_colors(colors: np.ndarray, order: np.ndarray, table: np.ndarray) -> None:
    for place in range(len(order)):
        at, soon = order[place], order[min(place + 16, len(order) - 1)]
        prefetch_cell(table, soon)
        prefetch_cell(colors, 3 * soon)
        table[at] = NORMAL + (place << 24) + (int64(colors[at, 0]) << 16) + (int64(colors[at, 1]) << 8) + colors[at, 2]


@allocation_free_kernel
def _pack(keys: np.ndarray, cells: np.ndarray, packing: Packing) -> None:
    pack_row(keys, 0, cells, 0, len(keys), packing[0], packing[1], packing[2])


@allocation_free_kernel
def _unpack(cells: np.ndarray, keys: np.ndarray, packing: Packing) -> None:
    unpack_row(cells, 0, keys, 0, len(keys), packing[0], packing[2])
