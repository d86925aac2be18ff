"""Sets of 8-bit colors, as bits in the RGB cube.

Color (r, g, b) has the code ``r << 16 | g << 8 | b``. An index has a 64-bit word for every 32 codes: its low
half says which of them are in the set, and its high half how many members come before. That finds a
member's place with one read from 4 MB, of which a photograph touches little.
"""

from typing import Any

import numpy as np
from numba import uint8, uint32, uint64, uintp
from numba.extending import intrinsic

from ._jit import kernel
from .threads import in_bands

CUBE = 1 << 24
_BLOCK = 1024  # Pixels a pass, so that each loop is simple enough for vector instructions and stays in cache.


def index_colors(pixels: np.ndarray, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """The index of the colors among ``(n, 3)`` pixels, and those colors, sorted by code."""
    index, *others = in_bands(lambda start, stop: _mark(pixels[start:stop].reshape(-1)), len(pixels), threads)
    for other in others:
        index |= other
    colors = np.empty((_count(index), 3), np.uint8)
    _list_colors(index, colors.reshape(-1))
    return index, colors


def all_colors() -> np.ndarray:
    """Every 8-bit color, sorted by code."""
    return np.ascontiguousarray(np.indices((256, 256, 256), np.uint8).reshape(3, -1).T)


def look_up(pixels: np.ndarray, index: np.ndarray, values: np.ndarray, threads: int) -> np.ndarray | None:
    """``values`` at each pixel's place in the index, or None if some color is not in it."""
    out = np.empty(len(pixels), values.dtype)

    def band(start: int, stop: int) -> bool:
        return _look_up(pixels[start:stop].reshape(-1), index, values, out[start:stop])

    return out if all(in_bands(band, len(pixels), threads)) else None


def paint(codes: np.ndarray, ranks: np.ndarray, threads: int) -> np.ndarray:
    """The ``(n, 3)`` colors whose codes are ``codes[ranks]``."""
    out = np.empty((len(ranks), 3), np.uint8)
    in_bands(lambda start, stop: _paint(codes, ranks[start:stop], out[start:stop].reshape(-1)), len(ranks), threads)
    return out


def encode(colors: np.ndarray) -> np.ndarray:
    """The codes of ``(n, 3)`` colors."""
    codes = np.empty(len(colors), np.uint32)
    _encode(colors.reshape(-1), 0, codes, len(codes))
    return codes


@intrinsic
def count_bits(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, args: builder.ctpop(args[0])


@kernel
def _encode(cells: np.ndarray, start: int, codes: np.ndarray, count: int) -> None:
    for i in range(uintp(count)):
        at = uintp(3) * (uintp(start) + i)
        codes[i] = uint32(cells[at]) << 16 | uint32(cells[at + uintp(1)]) << 8 | uint32(cells[at + uintp(2)])


@kernel
def _mark(cells: np.ndarray) -> np.ndarray:
    index, codes = np.zeros(CUBE // 32, np.uint64), np.empty(_BLOCK, np.uint32)
    for start in range(0, len(cells) // 3, _BLOCK):
        count = min(_BLOCK, len(cells) // 3 - start)
        _encode(cells, start, codes, count)
        for i in range(uintp(count)):
            index[uintp(codes[i] >> 5)] |= uint64(1 << (codes[i] & 31))
    return index


@kernel
def _count(index: np.ndarray) -> int:
    """Fill in the high halves, and count the members."""
    total = uint64(0)
    for word in range(uintp(len(index))):
        members = index[word]
        if members:
            index[word] = members | total << uint64(32)
            total += count_bits(members)
    return total


@kernel
def _list_colors(index: np.ndarray, cells: np.ndarray) -> None:
    at = 0
    for word in range(len(index)):
        members = np.int64(uint32(index[word]))
        while members:
            code = word << 5 | count_bits((members & -members) - 1)
            cells[at], cells[at + 1], cells[at + 2] = uint8(code >> 16), uint8(code >> 8), uint8(code)
            members &= members - 1
            at += 3


@kernel
def _look_up(cells: np.ndarray, index: np.ndarray, values: np.ndarray, out: np.ndarray) -> bool:
    places = np.empty(_BLOCK, np.uint32)
    for start in range(0, len(out), _BLOCK):
        count = min(_BLOCK, len(out) - start)
        _encode(cells, start, places, count)
        if len(values) < CUBE:  # Otherwise a code is its own place.
            known = uint32(1 << 31)
            for i in range(uintp(count)):
                word = index[uintp(places[i] >> 5)]
                up_to_here = uint32(word << uint64(31 - (places[i] & 31)))
                known = uint32(known & up_to_here)
                places[i] = uint32(word >> uint64(32)) + count_bits(up_to_here) - 1
            if not known:
                return False
        for i in range(uintp(count)):
            out[uintp(start) + i] = values[places[i]]
    return True


@kernel
def _paint(codes: np.ndarray, ranks: np.ndarray, cells: np.ndarray) -> None:
    block, last = np.empty(_BLOCK, np.uint32), uintp(len(codes) - 1)
    for start in range(0, len(ranks), _BLOCK):
        count = uintp(min(_BLOCK, len(ranks) - start))
        for i in range(count):
            block[i] = codes[min(uintp(ranks[uintp(start) + i]), last)]  # Users can write to an image's ranks.
        for i in range(count):
            at = uintp(3) * (uintp(start) + i)
            cells[at] = block[i] >> 16
            cells[at + uintp(1)] = block[i] >> 8
            cells[at + uintp(2)] = block[i]
