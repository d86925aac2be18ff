"""Keys for colors of any type: the *lead* of a color, which is the first bits of its criteria, and its pixel's *slot*.

The least key in a window thus tells which pixel wins, unless unlike colors in it share their lead. Those are found
here, so that the caller can deal out their slots in the true order.
"""

from collections.abc import Iterable

import numpy as np
from numba import uint64, uintp

from .._jit import allocation_free_kernel, inlined
from ..vectors import load_half_word, load_word
from .distinct import GOLDEN
from .keys import NORMAL
from .renumbering import as_cells

_KEY_BITS = 62  # With its top two bits clear, a key reads as a positive, finite float.
_SPARE_BITS = 12  # So little room is not worth computing another criterion.
_BLOCK = 1024
_NOBODY = -(1 << 31)  # So far before the first pixel that it is near none.


def make_keys(criteria: Iterable[np.ndarray], count: int, slot_bits: int) -> np.ndarray:
    """The keys of ``count`` pixels, given their unsigned criteria. It reads only as many of those as fill a lead.

    A criterion gives up the high and low bits that all pixels share, so that one with few values takes little room.
    """
    keys, free_bits = None, _KEY_BITS - slot_bits
    for criterion in criteria:
        values = np.ascontiguousarray(criterion, np.uint64)
        least, greatest, varying = _survey(values)
        shared_low_bits = max((varying & -varying).bit_length() - 1, 0)
        dropped = max(shared_low_bits, (greatest - least).bit_length() - free_bits)
        free_bits -= ((greatest - least) >> dropped).bit_length()
        is_first, keys = keys is None, np.empty(count, np.uint64) if keys is None else keys
        _add_field(values, np.uint64(least), np.uint64(dropped), np.uint64(slot_bits + free_bits), is_first, keys)
        if free_bits <= _SPARE_BITS or dropped > shared_low_bits:
            break
    assert keys is not None
    return keys


def find_ties(keys: np.ndarray, slot_bits: int, colors: np.ndarray, span: int) -> np.ndarray:
    """The pixels of each group that holds unlike colors, in increasing order.

    The pixels of a group share a lead, and each is at most ``span`` pixels from the one before.
    """
    hash_bits = min(max(8 * span, _BLOCK).bit_length(), slot_bits + 1)
    latest, (earlier, suspects) = np.full(1 << hash_bits, _NOBODY, np.int32), np.empty((2, len(keys)), np.int32)
    count = _chain(keys, np.uint64(slot_bits), np.uint64(64 - hash_bits), span, latest, earlier, suspects)
    is_tied = np.zeros(len(keys), bool)
    _mark_ties(keys, np.uint64(slot_bits), span, earlier, suspects[:count], as_cells(colors), colors[0].nbytes, is_tied)
    return np.flatnonzero(is_tied)


@allocation_free_kernel
def _survey(values: np.ndarray) -> tuple[int, int, int]:
    """The least and the greatest value, and the bits in which some values differ."""
    least = greatest = first = values[0]
    varying = uint64(0)
    for i in range(uintp(len(values))):
        least, greatest, varying = min(least, values[i]), max(greatest, values[i]), varying | (values[i] ^ first)
    return least, greatest, varying


@allocation_free_kernel
def _add_field(
    values: np.ndarray, least: np.uint64, dropped: np.uint64, position: np.uint64, is_first: bool, keys: np.ndarray
) -> None:
    for slot in range(uintp(len(values))):
        so_far = uint64(NORMAL) + slot if is_first else keys[slot]
        keys[slot] = so_far + ((values[slot] - least) >> dropped << position)


@allocation_free_kernel
def _chain(
    keys: np.ndarray,
    slot_bits: np.uint64,
    shift: np.uint64,
    span: int,
    latest: np.ndarray,
    earlier: np.ndarray,
    suspects: np.ndarray,
) -> int:
    """Link each pixel to the ``earlier`` one whose lead has the same hash; list and count those where that is near.

    It has no branch, since one that is guessed wrongly would cost as much as ten pixels do.
    """
    count = uintp(0)
    for start in range(0, len(keys), _BLOCK):
        block, links = keys[start : start + _BLOCK], earlier[start:]
        for i in range(uintp(len(block))):  # Apart from the rest, this is vectorized.
            links[i] = ((block[i] >> slot_bits) * GOLDEN) >> shift
        for i in range(uintp(len(block))):
            pixel, code = start + np.intp(i), np.uint32(links[i])
            before = links[i] = latest[code]
            latest[code] = suspects[count] = pixel
            count += uintp(pixel - before <= span)
    return count


@allocation_free_kernel
def _mark_ties(
    keys: np.ndarray,
    slot_bits: np.uint64,
    span: int,
    earlier: np.ndarray,
    suspects: np.ndarray,
    cells: np.ndarray,
    size: int,
    is_tied: np.ndarray,
) -> None:
    """Compare each suspect with the one before it in its group. Once two differ, all before and after are tied."""
    for pixel in suspects:
        other = _previous_in_group(keys, slot_bits, span, earlier, pixel)
        if other >= 0 and (is_tied[uintp(other)] or _differ(cells, size * pixel, size * other, size)):
            is_tied[pixel] = True
            while other >= 0 and not is_tied[other]:
                is_tied[other] = True
                other = _previous_in_group(keys, slot_bits, span, earlier, other)


@inlined
def _previous_in_group(keys: np.ndarray, slot_bits: np.uint64, span: int, earlier: np.ndarray, pixel: int) -> int:
    """The nearest earlier pixel with this one's lead, or −1 if there is none within the span."""
    lead, other = keys[uintp(pixel)] >> slot_bits, earlier[uintp(pixel)]
    while pixel - other <= span:
        if keys[uintp(other)] >> slot_bits == lead:
            return other
        other = earlier[uintp(other)]
    return -1


@inlined
def _differ(cells: np.ndarray, p: int, q: int, size: int) -> bool:
    """Whether the ``size`` bytes at ``p`` differ from those at ``q``. The last word may overlap the one before."""
    if size >= 8:
        unlike = load_word(cells, p + size - 8) ^ load_word(cells, q + size - 8)
        for at in range(0, size - 8, 8):
            unlike |= load_word(cells, p + at) ^ load_word(cells, q + at)
    elif size >= 4:
        unlike = load_half_word(cells, p) ^ load_half_word(cells, q)
        unlike |= load_half_word(cells, p + size - 4) ^ load_half_word(cells, q + size - 4)
    else:
        unlike = 0
        for at in range(size):
            unlike |= np.int64(cells[p + at] ^ cells[q + at])
    return unlike != 0
