"""Keys for colors of any type: the *lead* of a color, which is the first bits of its criteria, and its pixel's *slot*.

The least key in a window thus tells which pixel wins, unless unlike colors in it share their lead. Those are found
here, so that the caller can deal out their slots in the true order.
"""

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, inlined
from ..vectors import load_half_word, load_word
from .distinct import GOLDEN
from .keys import NORMAL
from .renumbering import as_cells

_NOBODY = -(1 << 31)  # So far before the first pixel that it is near none.


def lead_bits(slot_bits: int) -> int:
    """How many bits of a lead a key holds. It leaves its top two clear, and so reads as a positive, finite float."""
    return 62 - slot_bits


def make_keys(leads: np.ndarray, first_slot: int, slot_bits: int, out: np.ndarray) -> None:
    """Write the keys of consecutive pixels, given their leads in the top bits of words."""
    shifts = np.uint64(64 - lead_bits(slot_bits)), np.uint64(slot_bits)
    _make_keys(np.ascontiguousarray(leads), *shifts, np.uint64(NORMAL + first_slot), out)


def find_ties(keys: np.ndarray, slot_bits: int, colors: np.ndarray, span: int) -> np.ndarray:
    """The pixels, in increasing order, of every lead that two unlike colors share within ``span`` pixels.

    The pixels of a few other leads may come with them.
    """
    hash_bits = min((8 * span).bit_length(), slot_bits + 1)
    latest, (earlier, suspects) = np.full(1 << hash_bits, _NOBODY, np.int32), np.empty((2, len(keys)), np.int32)
    leads = keys, np.uint64(slot_bits), np.uint64(64 - hash_bits)
    count = _chain(*leads, span, latest, earlier, suspects)
    tied = np.empty(len(keys), np.int32)
    count = _list_ties(*leads, span, latest, earlier, suspects[:count], as_cells(colors), colors[0].nbytes, tied)
    return np.sort(tied[:count])


@allocation_free_kernel
def _make_keys(leads: np.ndarray, dropped: np.uint64, slot_bits: np.uint64, first: np.uint64, keys: np.ndarray) -> None:
    for i in range(uintp(len(leads))):
        keys[i] = (leads[i] >> dropped << slot_bits) + first + i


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
    for pixel in range(len(keys)):
        code = ((keys[pixel] >> slot_bits) * GOLDEN) >> shift
        before = earlier[pixel] = latest[code]
        latest[code] = suspects[count] = pixel
        count += uintp(pixel - before <= span)
    return count


@allocation_free_kernel
def _list_ties(
    keys: np.ndarray,
    slot_bits: np.uint64,
    shift: np.uint64,
    span: int,
    latest: np.ndarray,
    earlier: np.ndarray,
    suspects: np.ndarray,
    cells: np.ndarray,
    size: int,
    tied: np.ndarray,
) -> int:
    """Compare each suspect with the nearest earlier pixel of its lead. If they differ, list their whole chain, once."""
    count = 0
    for pixel in suspects:
        lead, other = keys[uintp(pixel)] >> slot_bits, earlier[uintp(pixel)]
        while pixel - other <= span and keys[uintp(other)] >> slot_bits != lead:
            other = earlier[uintp(other)]
        if pixel - other <= span and _differ(cells, size * pixel, size * other, size):
            code = (lead * GOLDEN) >> shift
            member, latest[code] = latest[code], _NOBODY
            while member >= 0:
                tied[count], member = member, earlier[uintp(member)]
                count += 1
    return count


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
