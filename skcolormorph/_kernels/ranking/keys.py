"""8-bit colors as keys: one number that both compares like the color and holds it.

A key has the place of the color in its order in the high bits, and r, g and b in the low 24. It is read as a
float, because every processor has a vector minimum of 64-bit floats, and few have one of 64-bit integers.

A *packing* is the table from which keys are made. One of 3 × 256 entries is summed over the three channels; one
of 256 × 256 is read at the color's greatest and least channel.
"""

from functools import cache

import numpy as np
from numba import int64, uintp

from .._jit import allocation_free_kernel, inlined
from ..color.lab import TO_XYZ, linear, linear_light
from ..vectors import UNPACKED, load_word, unpack_block

PLACES = (1 << 39) - (1 << 30)
"""How many places a key has room for. With more, its bits would read as an infinite float or NaN."""

_NORMAL = 1 << 52  # Added to every key: some libraries make the processor read a subnormal as zero.


def by_channels(places: np.ndarray) -> np.ndarray:
    """The packing in which a color's place is ``places[0, r] + places[1, g] + places[2, b]``."""
    table = (places.astype(np.int64) << 24) + (np.arange(256) << np.array([[16], [8], [0]]))
    table[0] += _NORMAL
    return table.ravel()


def by_extremes(places: np.ndarray) -> np.ndarray:
    """The packing in which a color's place is ``places[max(r, g, b), min(r, g, b)]``."""
    return (places.astype(np.int64).ravel() << 24) + _NORMAL


@cache
def luminance_terms() -> np.ndarray:
    """Each channel's share of luminance at each level, scaled to `PLACES`. Their sum orders colors as L* does."""
    return np.rint(np.outer(TO_XYZ[1], linear_light(True)) * PLACES).astype(np.int64)


def luminances(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort keys by luminance for ``(n, 3)`` colors as in `lab_from_srgb`, and which colors need more than 8 bits."""
    places, finer, of_bytes = np.empty(len(counts), np.uint64), np.empty(len(counts), bool), counts.dtype == np.uint8
    step = 1 if of_bytes else 257  # From one 8-bit level to the next.
    _luminances(np.ascontiguousarray(counts), step, luminance_terms(), linear_light(of_bytes), places, finer)
    return places, finer


def pack(colors: np.ndarray, packing: np.ndarray) -> np.ndarray:
    """The key of each color."""
    keys = np.empty(colors.shape[:-1])
    _pack(keys.reshape(-1), np.ascontiguousarray(colors).reshape(-1), packing)
    return keys


def unpack(keys: np.ndarray) -> np.ndarray:
    """The color of each key."""
    colors = np.empty((*keys.shape, 3), np.uint8)
    _unpack(colors.reshape(-1), keys.ravel())
    return colors


@inlined
def pack_row(keys: np.ndarray, at: int, cells: np.ndarray, start: int, count: int, packing: np.ndarray) -> None:
    """Write the keys of ``count`` pixels, from pixel ``start`` on, to ``keys[at:]``."""
    pairs = max(count - 1, 0) // 2  # A word holds two pixels, and must end inside the row.
    for i in range(pairs):
        word, to = load_word(cells, 3 * start + 6 * i), uintp(at + 2 * i)
        keys[to] = _key(word & 255, (word >> 8) & 255, (word >> 16) & 255, packing)
        keys[to + uintp(1)] = _key((word >> 24) & 255, (word >> 32) & 255, (word >> 40) & 255, packing)
    for i in range(2 * pairs, count):
        p = 3 * (start + i)
        keys[at + i] = _key(int64(cells[p]), int64(cells[p + 1]), int64(cells[p + 2]), packing)


@inlined
def _key(r: int, g: int, b: int, packing: np.ndarray) -> float:
    if len(packing) == 3 * 256:
        key = packing[uintp(r)] + packing[uintp(256 + g)] + packing[uintp(512 + b)]
    else:
        key = packing[uintp((max(r, g, b) << 8) | min(r, g, b))] | (r << 16) | (g << 8) | b
    return np.int64(key).view(np.float64)


@inlined
def unpack_row(cells: np.ndarray, at: int, keys: np.ndarray, start: int, count: int) -> None:
    """Write the colors of ``keys[start : start + count]`` to the pixels from ``at`` on."""
    whole = count - count % UNPACKED
    for i in range(0, whole, UNPACKED):
        unpack_block(cells, 3 * (at + i), keys, start + i)
    for i in range(whole, count):
        key, to = np.float64(keys[start + i]).view(np.int64), 3 * (at + i)
        cells[to], cells[to + 1], cells[to + 2] = (key >> 16) & 255, (key >> 8) & 255, key & 255


@allocation_free_kernel
def _luminances(
    counts: np.ndarray, step: int, terms: np.ndarray, table: np.ndarray, places: np.ndarray, finer: np.ndarray
) -> None:
    inverse = 1 / step
    for i in range(len(counts)):
        r, g, b = counts[i, 0], counts[i, 1], counts[i, 2]
        r8, g8, b8 = int(r * inverse + 0.5), int(g * inverse + 0.5), int(b * inverse + 0.5)
        finer[i] = r8 * step != r or g8 * step != g or b8 * step != b
        if finer[i]:
            green = linear(g, table)
            light = green + TO_XYZ[1, 0] * (linear(r, table) - green) + TO_XYZ[1, 2] * (linear(b, table) - green)
            place = int(light * PLACES + 0.5)
        else:
            place = terms[0, r8] + terms[1, g8] + terms[2, b8]
        places[i] = np.uint64(place) << np.uint64(25)  # Sorting looks at the leading bits first.


@allocation_free_kernel
def _pack(keys: np.ndarray, cells: np.ndarray, packing: np.ndarray) -> None:
    pack_row(keys, 0, cells, 0, len(keys), packing)


@allocation_free_kernel
def _unpack(cells: np.ndarray, keys: np.ndarray) -> None:
    unpack_row(cells, 0, keys, 0, len(keys))
