"""What orderings learn from: an image's distinct colors, and how often each occurs.

A census is sorted, so it is the same however the image was scanned or cut into chunks.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base import check_image, is_lazy
from .._kernels.distinct import distinct
from .._kernels.sorting import argsort, sortable

_FAN_IN = 8


class Census(NamedTuple):
    colors: np.ndarray
    counts: np.ndarray

    def sample(self, size: int) -> np.ndarray:
        """The color of every pixel, or of ``size`` pixels taken at even steps through the census."""
        ends = np.cumsum(self.counts)
        size = min(size, ends[-1])
        return self.colors[np.searchsorted(ends, (np.arange(size) + 0.5) * (ends[-1] / size))]


def take_census(pixels: Any) -> Census:
    """The census of an array with its channels last; a dask array is counted chunk by chunk."""
    if not is_lazy(pixels):
        return _tally(pixels.reshape(-1, pixels.shape[-1]), None)
    from dask import delayed

    parts = [delayed(_count_block)(block) for block in pixels.rechunk({pixels.ndim - 1: -1}).to_delayed().ravel()]
    while len(parts) > 1:
        parts = [delayed(merge)(parts[start : start + _FAN_IN]) for start in range(0, len(parts), _FAN_IN)]
    return parts[0].compute()


def merge(censuses: Sequence[Census]) -> Census:
    """One census of all. Counts may be weights."""
    return _tally(*(np.concatenate(column) for column in zip(*censuses, strict=True)))


def merge_stream(censuses: Iterable[Census]) -> Census:
    """One census of all, without holding them all."""
    held: list[Census] = []
    for census in censuses:
        held.append(census)
        if sum(len(part.counts) for part in held) > 2 * len(held[0].counts):
            held = [merge(held)]
    return merge(held)


def sample_pixels(censuses: Iterator[Census], n_images: int, size: int) -> np.ndarray:
    """About ``size`` training colors, with an equal share for each image."""
    return np.concatenate([census.sample(max(size // n_images, 64)) for census in censuses])


def _count_block(block: np.ndarray) -> Census:
    return take_census(check_image(block.reshape(1, -1, block.shape[-1])))


def _tally(pixels: np.ndarray, weights: np.ndarray | None) -> Census:
    colors, inverse = distinct(pixels)
    counts = np.bincount(inverse, weights).astype(np.int64 if weights is None else weights.dtype)
    order = argsort(lambda which: map(sortable, colors[which].T), len(colors))
    return Census(colors[order], counts[order])
