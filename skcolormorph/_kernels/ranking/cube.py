"""Sets of 8-bit colors, as bits in the RGB cube.

The bytes of a color's code are r − g, b − g and g, modulo 256. Neighboring pixels differ most in lightness, so
their codes are near, and so are the table entries that they read.

An index has a 64-bit word for every 32 codes: its low half says which of them are in the set, and its high half
how many members come before. That finds a member's place with one read from 4 MB, of which a photograph
touches little.
"""

from functools import partial
from typing import Any

import numpy as np
from numba import uint8, uint32, uint64, uintp
from numba.extending import intrinsic

from .._jit import allocation_free_kernel, inlined
from ..threads import in_bands

CUBE = 1 << 24
_LINE = 8  # The words of an index that differ only in g. Most such lines are empty.
_BLOCK = 1024  # Pixels in one pass: their codes are made by vector instructions, and stay in cache until used.


def index_colors(pixels: np.ndarray, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """The index of the colors among ``(n, 3)`` pixels, and those colors, sorted by code."""

    def band(start: int, stop: int) -> np.ndarray:
        index = np.zeros(CUBE // 32, np.uint64)
        _mark(pixels[start:stop].reshape(-1), index, *np.empty((2, _BLOCK), np.uint32))
        return index

    index, *others = in_bands(band, len(pixels), threads)
    for other in others:
        index |= other
    return index, _members(index)


def as_bytes(pixels: np.ndarray, threads: int) -> tuple[np.ndarray, np.ndarray] | None:
    """8-bit pixels and 256 values such that ``values[bytes]`` is the pixels, if they are a converted 8-bit picture."""
    pixels = np.ascontiguousarray(pixels)
    if pixels.dtype == np.uint8:
        return pixels, np.arange(256, dtype=np.uint8)
    if pixels.dtype.str[1:] not in ("u2", "f4", "f8"):
        return None
    cells, out, levels = pixels.reshape(-1), np.empty(pixels.size, np.uint8), np.arange(256, dtype=pixels.dtype)
    conversions = [257 * levels] if pixels.dtype.kind == "u" else [levels / 255, levels * (1 / 255)]
    for values in conversions:
        if all(in_bands(partial(_narrow, cells, values, out), len(out), threads, cost=1)):
            return out.reshape(-1, 3), values
    return None


def look_up(pixels: np.ndarray, index: np.ndarray, values: np.ndarray, threads: int) -> np.ndarray:
    """``values`` at each pixel's place in the index."""
    out = np.empty(len(pixels), values.dtype)

    def band(start: int, stop: int) -> None:
        _look_up(pixels[start:stop].reshape(-1), index, values, out[start:stop], np.empty(_BLOCK, np.int64))

    in_bands(band, len(pixels), threads, cost=5)
    return out


def _members(index: np.ndarray) -> np.ndarray:
    colors = np.empty((_count(index), 3), np.uint8)
    _list_colors(index, colors.reshape(-1))
    return colors


@intrinsic
def count_bits(typing_context: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, args: builder.ctpop(args[0])


@inlined
def find_places(cells: np.ndarray, start: int, index: np.ndarray, out: np.ndarray) -> int:
    """Write the places in the index of a block of pixels to ``out``, of int64, and count them.

    The loop that reads the index does nothing else, so that many reads are under way at once. The rest is vectorized.
    """
    count = _encode(cells, start, out)
    for i in range(count):
        out[i] = np.int64(index[uintp(out[i] >> 5)]) | (out[i] << 59)  # A word's top bits are free for the code's last.
    for i in range(count):
        word = uint64(out[i])
        up_to_here = uint32(word << (uint64(31) - (word >> uint64(59))))  # The bits of later codes are shifted out.
        in_earlier_words = uint32(word >> uint64(32)) & uint32(CUBE - 1)
        out[i] = in_earlier_words + count_bits(up_to_here) - 1
    return count


@inlined
def _encode(cells: np.ndarray, start: int, codes: np.ndarray) -> int:
    """Write the codes of a block of pixels, and count them."""
    count = uintp(min(len(codes), len(cells) // 3 - start))
    for i in range(count):
        at = uintp(3) * (uintp(start) + i)
        r, g, b = cells[at], cells[at + uintp(1)], cells[at + uintp(2)]
        codes[i] = (uint32(uint8(r - g)) << 16) | (uint32(uint8(b - g)) << 8) | uint32(g)
    return count


@allocation_free_kernel
def _mark(cells: np.ndarray, index: np.ndarray, codes: np.ndarray, bits: np.ndarray) -> None:
    for start in range(0, len(cells) // 3, len(codes)):
        count = _encode(cells, start, codes)
        for i in range(count):
            codes[i], bits[i] = codes[i] >> 5, uint32(1) << (codes[i] & uint32(31))
        for i in range(count):
            index[codes[i]] |= bits[i]


@allocation_free_kernel
def _count(index: np.ndarray) -> int:
    """Fill in the high halves, and count the members."""
    total = uint64(0)
    for line in range(0, len(index), _LINE):
        for word in range(uintp(line), uintp(line + _LINE * _has_members(index, line))):
            members = index[word]
            index[word] = members | (total << uint64(32))
            total += count_bits(members)
    return total


@allocation_free_kernel
def _list_colors(index: np.ndarray, cells: np.ndarray) -> None:
    at = 0
    for line in range(0, len(index), _LINE):
        for word in range(line, line + _LINE * _has_members(index, line), 2):
            members = uint64(uint32(index[word])) | (index[word + 1] << uint64(32))  # Those of two words at once.
            while members:
                code = (word << 5) | np.int64(count_bits((members - uint64(1)) & ~members))  # Of the lowest bit.
                cells[at], cells[at + 1] = uint8(code + (code >> 16)), uint8(code)
                cells[at + 2] = uint8(code + (code >> 8))
                members &= members - uint64(1)  # Clear that bit.
                at += 3


@inlined
def _has_members(index: np.ndarray, line: int) -> bool:
    members = uint64(0)
    for word in range(uintp(line), uintp(line + _LINE)):
        members |= index[word]
    return members != 0


@allocation_free_kernel
def _narrow(cells: np.ndarray, values: np.ndarray, out: np.ndarray, first: int, last: int) -> bool:
    """Round ``cells[first:last]`` to 8-bit levels in ``out``. Returns whether each cell is ``values[level]``."""
    scale = np.float32(255 / values[255])
    for start in range(first, last, _BLOCK):
        stop = min(start + _BLOCK, last)
        block, levels, misses = cells[start:stop], out[start:stop], 0
        for i in range(uintp(len(block))):
            level = np.float32(block[i]) * scale + np.float32(0.5)
            levels[i] = np.int32(min(max(level, np.float32(0)), np.float32(255)))
        for i in range(uintp(len(block))):
            misses += values[levels[i]] != block[i]
        if misses:
            return False
    return True


@allocation_free_kernel
def _look_up(cells: np.ndarray, index: np.ndarray, values: np.ndarray, out: np.ndarray, places: np.ndarray) -> None:
    for start in range(0, len(out), len(places)):
        for i in range(find_places(cells, start, index, places)):
            out[uintp(start) + i] = values[uintp(places[i])]
