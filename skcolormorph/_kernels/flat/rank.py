"""Rank filters for values of up to 32 bits.

There are too many values for a sliding histogram. But sorting a small tile gives each pixel its own place.
A window is then a set of places, held as bits, and the answer moves little from one pixel to the next.
"""

import itertools

import numpy as np
from numba import int64, uint64

from .._jit import kernel
from ..ranking.cube import count_bits
from ..threads import in_bands, interruptible
from .extrema import within_reach

_TILE_CELLS = 1 << 12


def rank_filter(
    image: np.ndarray, mask: np.ndarray, rank: int, threads: int = 1, valid: np.ndarray | None = None
) -> np.ndarray:
    """The ``rank``-th least of each window; one with fewer valid pixels than cells takes the same quantile of those."""
    size, mask = int(mask.sum()), within_reach(mask, image.shape)
    if not mask.any():
        return image
    reach = np.array(mask.shape) // 2
    sides = np.maximum(round(_TILE_CELLS ** (1 / image.ndim)), 2 * reach)
    sides = np.minimum(sides, image.shape)
    to_whole_tiles = -np.array(image.shape) % sides
    outside = np.iinfo(np.uint32).max
    values = image.astype(np.uint32) if valid is None else np.where(valid, image.astype(np.uint32), outside)
    padded = np.pad(values, np.column_stack([reach, reach + to_whole_tiles]), constant_values=outside)
    out = np.empty(image.shape + to_whole_tiles, np.uint32)

    tile_shape = tuple(sides + 2 * reach)
    cells = np.arange(np.prod(tile_shape), dtype=np.uint64)
    row_starts = cells.reshape(tile_shape)[..., 0][tuple(map(slice, sides[:-1]))].astype(np.int64).ravel()
    edges = np.diff(mask.astype(np.int8), prepend=0, append=0)
    strides = np.cumprod((1, *tile_shape[:0:-1]))[::-1]
    window, leaving, entering = (np.argwhere(chosen) @ strides for chosen in (mask, edges > 0, edges < 0))
    corners = list(itertools.product(*map(range, [0] * image.ndim, image.shape, sides)))

    def filter_tiles(start: int, stop: int) -> None:
        result = np.empty((len(row_starts), sides[-1]), np.uint32)
        for corner in corners[start:stop]:
            keys = padded[tuple(map(slice, corner, np.add(corner, tile_shape)))].astype(np.uint64).ravel()
            keys <<= 32
            keys |= cells
            keys.sort()
            valid_count = int(np.searchsorted(keys, np.uint64(outside << 32)))
            _slide(keys, valid_count, row_starts, window, leaving, entering, rank, size, result)
            out[tuple(map(slice, corner, corner + sides))] = result.reshape(sides)

    cost = 5 * len(row_starts) * (len(window) + sides[-1] * (20 + 2 * len(entering)))
    interruptible(lambda: in_bands(filter_tiles, len(corners), threads, cost), cost)
    return out[tuple(map(slice, image.shape))]


@kernel
def _slide(
    keys: np.ndarray,
    valid_count: int,
    row_starts: np.ndarray,
    window: np.ndarray,
    leaving: np.ndarray,
    entering: np.ndarray,
    rank: int,
    size: int,
    out: np.ndarray,
) -> None:
    """Filter one tile, whose sorted ``keys`` are value << 32 | cell; the first ``valid_count`` are valid pixels."""
    places = np.empty(len(keys), np.uint32)
    for place in range(len(keys)):
        places[np.uint32(keys[place])] = place
    bits, one = np.empty(len(keys) // 64 + 1, np.uint64), uint64(1)
    for row in range(len(row_starts)):
        bits[:] = 0
        word = below = count = 0  # The window has `count` valid members, and `below` in the words before `word`.
        for x in range(out.shape[1]):
            at = row_starts[row] + x
            if x > 0:
                for step in leaving:
                    place = places[uint64(at - 1 + step)]
                    bits[place >> 6] ^= one << uint64(place & 63)
                    below -= (place >> 6) < word
                    count -= place < valid_count
            for i in range(len(entering) if x > 0 else len(window)):
                place = places[uint64(at - 1 + entering[i] if x > 0 else at + window[i])]
                bits[place >> 6] ^= one << uint64(place & 63)
                below += (place >> 6) < word
                count += place < valid_count
            wanted = rank if count == size else (2 * rank + 1) * count // (2 * size)
            while below > wanted:
                word -= 1
                below -= int64(count_bits(bits[word]))
            while below + int64(count_bits(bits[word])) <= wanted:
                below += int64(count_bits(bits[word]))
                word += 1
            members = bits[word]
            for _ in range(wanted - below):
                members &= members - one  # Clear the lowest bit.
            lowest_bit = int64(count_bits((members - one) & ~members))
            out[row, x] = keys[64 * word + lowest_bit] >> uint64(32)
