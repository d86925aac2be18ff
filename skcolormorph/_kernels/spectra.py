"""Sorting pixels of many bands. The first few bands nearly always decide, so most of the others are never read."""

from functools import partial

import numpy as np
from numba import uintp

from ._jit import allocation_free_kernel, inlined
from .ranking.sorting import argsort, sortable
from .threads import interruptible
from .vectors import prefetch_cell

_LEADING_BANDS = 4


def sort_spectra(spectra: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lexicographic order of ``(n, bands)`` spectra, and the places in it at which a new spectrum begins."""
    spectra = np.ascontiguousarray(spectra)
    leading = spectra[:, :_LEADING_BANDS].T.copy()
    order = argsort(lambda which: (sortable(band[which]) for band in leading), len(spectra))
    leading = leading.take(order, axis=1)
    is_new = np.append(True, (leading[:, 1:] != leading[:, :-1]).any(axis=0))
    interruptible(partial(_sort_ties, spectra, order, is_new, np.empty_like(order)), spectra.size)
    return order, np.flatnonzero(is_new)


@allocation_free_kernel
def _sort_ties(spectra: np.ndarray, order: np.ndarray, is_new: np.ndarray, spare: np.ndarray) -> None:
    """Sort each run of ``order`` that ``is_new`` does not yet tell apart, and mark the changes in it."""
    start = 0
    for stop in range(1, len(order) + 1):
        if stop < len(order) and not is_new[stop]:
            continue
        run = order[start:stop]
        while not _mark_changes(spectra, run, is_new[start:stop]):  # A run of copies needs no sorting.
            _merge_sort(spectra, run, spare)
        start = stop


@inlined
def _mark_changes(spectra: np.ndarray, run: np.ndarray, is_new: np.ndarray) -> bool:
    """Mark the spectra that exceed the one before, and say whether the run is in order."""
    for i in range(1, len(run)):
        prefetch_cell(spectra, np.intp(run[min(i + 2, len(run) - 1)]) * spectra.shape[1])
        sign = _compare(spectra, run[i - 1], run[i])
        if sign > 0:
            return False
        is_new[i] = sign < 0
    return True


@inlined
def _merge_sort(spectra: np.ndarray, run: np.ndarray, spare: np.ndarray) -> None:
    width = 1
    while width < len(run):
        for low in range(0, len(run) - width, 2 * width):
            left, right, end = 0, low + width, min(low + 2 * width, len(run))
            for i in range(width):
                spare[i] = run[low + i]
            while left < width:
                place = left + right - width
                if right < end and _compare(spectra, spare[left], run[right]) > 0:
                    run[place], right = run[right], right + 1
                else:
                    run[place], left = spare[left], left + 1
        width *= 2


@inlined
def _compare(spectra: np.ndarray, p: int, q: int) -> int:
    """−1, 0 or 1, as spectrum p comes before q, equals it, or comes after it."""
    for band in range(uintp(spectra.shape[1])):
        if spectra[p, band] != spectra[q, band]:
            return -1 if spectra[p, band] < spectra[q, band] else 1
    return 0
