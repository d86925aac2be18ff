"""What orderings learn from: an image's distinct colors, and how often each occurs.

A census is sorted, so it is the same however the image was scanned or cut into chunks.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base import Batch, Pixels, is_lazy, load_sample
from ..._kernels.ranking.distinct import distinct, distinct_colors
from ..._kernels.ranking.renumbering import tally
from ..._kernels.ranking.sorting import argsort, sortable
from ..._kernels.spectra import sort_spectra
from ...color._encoding import SLACK
from ...color._spaces import Space

_FAN_IN = 8  # How many chunks' censuses one dask task merges.
_MANY_BANDS = 16  # From here on, sorting all the pixels is quicker than first hashing them.
_BLOCK = 1 << 15  # The values that are converted at once, so that the steps between stay in the cache.


class Census(NamedTuple):
    colors: np.ndarray
    counts: np.ndarray

    def sample(self, size: int) -> np.ndarray:
        """The color of every pixel, or of ``size`` pixels taken at even steps through the census."""
        ends = np.cumsum(self.counts)
        size = min(size, ends[-1])
        return self.colors.take(np.searchsorted(ends, (np.arange(size) + 0.5) * (ends[-1] / size)), axis=0)

    def encoded(self, space: Space) -> "Census":
        """A census of stored colors, in the coordinates of a space."""
        return Census(space.encode(self.colors), self.counts)


class TrainingImages:
    """The images that `Ordering.learn` gets. Each is read when its turn comes, and yields its census.

    ``reader`` checks an image's stored colors, and gives the space in which they are wanted.
    """

    def __init__(self, samples: Batch, reader: Callable[[np.ndarray], Space]) -> None:
        self.samples, self._reader = samples, reader

    def __len__(self) -> int:
        return len(self.samples)

    def __iter__(self) -> Iterator[Census]:
        return (census for _, census in self.numbered())

    def tallies(self) -> Iterator[Census]:
        """Like the censuses, but a small 8-bit image lists each pixel, which is quicker than finding its colors."""
        return (census for _, census in self.numbered(allow_repeats=True))

    def numbered(self, allow_repeats: bool = False) -> Iterator[tuple[int, Census]]:
        """Each census with its image's index. An image without a valid pixel has none."""
        return ((number, census.encoded(space)) for number, census, space in self._stored(allow_repeats))

    def sample(self, size: int) -> np.ndarray:
        """About ``size`` colors, as often as they occur, with an equal share for each image."""
        parts = [_encode(space, census.sample(self.share(size))) for _, census, space in self._stored()]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def share(self, size: int) -> int:
        return max(size // len(self), 64)

    def read(self, number: int) -> Pixels:
        sample = self.samples[number]
        return sample if isinstance(sample, Pixels) else Pixels.read(load_sample(sample, lazy=True))

    def count(self, image: Pixels, allow_repeats: bool = False) -> Census | None:
        """The census of the pixels that are valid and visible, if there are any."""
        counted = self._count_stored(image, allow_repeats)
        return counted and counted[0].encoded(counted[1])

    def _stored(self, allow_repeats: bool = False) -> Iterator[tuple[int, Census, Space]]:
        """Each image's index, the census of its stored colors, and the space in which they are wanted."""
        channel_counts = set()
        for number in range(len(self)):
            if counted := self._count_stored(self.read(number), allow_repeats):
                census, space = counted
                channel_counts.add(len(space.channels))
                if len(channel_counts) > 1:
                    raise ValueError(
                        "The training images have different numbers of channels. Convert them to one kind."
                    )
                yield number, census, space
        if not channel_counts:
            raise ValueError("Every pixel of the training images is missing or transparent. Give images with data.")

    def _count_stored(self, image: Pixels, allow_repeats: bool) -> tuple[Census, Space] | None:
        stored = image.stored
        is_small_8_bit = not is_lazy(stored) and stored.size < 1 << 19 and stored.itemsize == 1
        if allow_repeats and is_small_8_bit and image.valid is None:
            colors, counts = stored.reshape(-1, stored.shape[-1]), np.ones(stored[..., 0].size, np.int64)
        else:
            colors, counts = take_census(image)
        space = self._reader(colors) if len(colors) else None
        if space and space.is_srgb and (visible := Pixels(colors).without_transparent().valid) is not None:
            if not visible.any() and len(self) == 1:  # A blank sprite is no error, and any order will do for it.
                return Census(0 * colors[:1], counts[:1]), space
            colors, counts = colors[visible], counts[visible]
        return (Census(colors, counts), space) if space and len(colors) else None


def _encode(space: Space, colors: np.ndarray) -> np.ndarray:
    """The coordinates of some stored colors, one in each row of memory."""
    coordinates, step = np.empty((len(colors), len(space.channels))), max(_BLOCK // colors.shape[1], 1)
    for start in range(0, len(colors), step):
        coordinates[start : start + step] = space.encode(colors[start : start + step])
    return coordinates


def white_of(images: Sequence[Pixels]) -> int | None:
    """The value of white, judged by type and range (uint16 may hold 8-bit values); None if no usual scale fits."""
    dtype = images[0].stored.dtype
    if dtype == np.uint8:
        return 255
    bounds = np.array([image.extremes() for image in images])
    if bounds.min() < -SLACK:
        return None
    if bounds.max() <= 1 + SLACK and dtype.kind in "fb":
        return 1
    return 255 if bounds.max() <= 255 else 65535 if dtype == np.uint16 else None


def or_placeholder(image: Pixels) -> Pixels:
    """The image, or one placeholder pixel if all of it is missing, since any order will then do."""
    stored, valid = image.stored, image.valid
    if is_lazy(stored) or valid is None or valid.any():
        return image
    return Pixels(np.ones((1, 1, stored.shape[-1]), stored.dtype))


def take_census(image: Pixels) -> Census:
    """The census of the valid pixels; a dask array is counted chunk by chunk."""
    stored, valid = image.stored, image.valid
    if not is_lazy(stored):
        return _tally(stored.reshape(-1, stored.shape[-1]) if valid is None else stored[valid], None)
    from dask import delayed

    blocks = image.sample.rechunk({stored.ndim - 1: -1}).to_delayed().ravel()
    parts = [delayed(_count_block)(block) for block in blocks]
    while len(parts) > 1:
        parts = [delayed(merge)(parts[start : start + _FAN_IN]) for start in range(0, len(parts), _FAN_IN)]
    return parts[0].compute()


def merge(censuses: Sequence[Census]) -> Census:
    """Combine censuses into one. Counts may be weights."""
    return _tally(*(np.concatenate(column) for column in zip(*censuses, strict=True)))


def merge_stream(censuses: Iterable[Census]) -> Census:
    """Like `merge`, without holding all the censuses in memory."""
    held: list[Census] = []
    for census in censuses:
        held.append(census)
        if sum(len(part.counts) for part in held) > 2 * len(held[0].counts):
            held = [merge(held)]
    return merge(held)


def _count_block(block: Any) -> Census:
    return take_census(Pixels.read(block.reshape(1, -1, block.shape[-1])))


def _tally(pixels: np.ndarray, weights: np.ndarray | None) -> Census:
    if not len(pixels):
        return Census(pixels, np.zeros(0, np.int64))
    if weights is None and pixels.shape[1] >= _MANY_BANDS and pixels.dtype != np.float16:  # numba has no such type.
        order, starts = sort_spectra(pixels)
        return Census(pixels.take(order[starts], axis=0), np.diff(starts, append=len(order)))
    if weights is None:
        colors, look_up = distinct_colors(pixels)
        counts = tally(look_up(np.arange(len(colors), dtype=np.uint32)), len(colors))
    else:
        colors, inverse = distinct(pixels)
        counts = np.bincount(inverse, weights).astype(weights.dtype)
    order = argsort(lambda which: map(sortable, colors[which].T), len(colors))
    return Census(colors[order], counts[order])
