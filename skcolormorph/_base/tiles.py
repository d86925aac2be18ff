"""Working on a large image tile by tile."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise, product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from .._kernels.threads import in_bands
from . import Pixels, is_lazy

Box: TypeAlias = tuple[slice, ...]
Where: TypeAlias = Box | tuple[np.ndarray, ...]
"""Some of an image's pixels: a box, or their indices along each axis."""

TILE_PIXELS = 2**19


@dataclass(frozen=True)
class Tiles:
    """An image cut into tiles, each of which is read with a margin of ``reach`` pixels.

    The reach is how far a pixel's result looks. If it is unknown, the one tile is the whole image.
    A tile has about ``size`` pixels, by default `TILE_PIXELS`, and its rows are ``aspect`` times as long as its other
    sides. Given a ``shape``, all tiles have that, and share the part ``overlap`` of each side with their neighbors.
    """

    pixels: Pixels
    reach: int | None
    shape: tuple[int, ...] | None = None
    overlap: float = 0
    size: int | None = None
    aspect: int = 1

    def __post_init__(self) -> None:
        if self.reach is None:
            reason = "It is unknown how far these features look"
            self.pixels.require_in_memory(reason, "give PixelClassifier that number of pixels as `reach`")

    @cached_property
    def spans(self) -> list[list[slice]]:
        """For each axis, where the tiles begin and end."""
        lengths = self.pixels.shape
        if self.shape is not None:
            return [_overlapping_spans(*each, self.overlap) for each in zip(lengths, self.shape, strict=True)]
        squeezed = (*lengths[:-1], math.ceil(lengths[-1] / self.aspect))  # In this shape, the tiles are squares.
        size = (self.size or TILE_PIXELS) // self.aspect
        side = max(lengths) if self.reach is None else max(_default_side(squeezed, size), self.reach, 1)
        return [*(_even_spans(length, side) for length in lengths[:-1]), _even_spans(lengths[-1], side * self.aspect)]

    def __iter__(self) -> Iterator[Box]:
        return product(*self.spans)

    def rows(self) -> Iterator[list[np.ndarray]]:
        """Each row of tiles, from the top down: in memory, without margins, and as estimators take images."""
        image, (row_spans, *other_spans) = self.pixels.sample, self.spans
        strips = _computed_strips(image, row_spans) if is_lazy(image) else (image[span] for span in row_spans)
        for strip in strips:
            yield [strip[:, *box] for box in product(*other_spans)]

    def read(self, box: Box) -> tuple[Pixels, Box]:
        """A tile and its margin, in memory, and where the tile lies in them."""
        reach, stored, valid = self.reach or 0, self.pixels.stored, self.pixels.valid
        outer = tuple(slice(max(side.start - reach, 0), side.stop + reach) for side in box)
        inner = tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(box, outer, strict=True))
        stored, valid = stored[outer], None if valid is None else valid[outer]
        if not is_lazy(stored):  # It has been checked already.
            return Pixels(stored, None if valid is None or valid.all() else valid, stored), inner
        stored, valid = sys.modules["dask"].compute(stored, valid)
        return Pixels.read(stored, mask=valid), inner

    def map(
        self,
        function: Callable[[Pixels, Box], np.ndarray],
        width: int,
        dtype: DTypeLike,
        threads: int = 1,
        label: str | None = None,
    ) -> Any:
        """Assemble ``width`` values a pixel from ``function`` of each tile; of a dask array, lazily.

        With a ``label``, a progress bar counts the tiles.
        """
        if is_lazy(self.pixels.stored):
            on_block = partial(_map_block, function, self.reach, width, dtype)
            return self.pixels.local(on_block, self.reach or 0, dtype, n_channels=width)

        boxes = list(self)
        if len(boxes) == 1 and not label:
            return function(*self.read(boxes[0]))
        out = np.empty((*self.pixels.shape, width), dtype)

        def fill(box: Box) -> None:
            out[box] = function(*self.read(box))

        self.visit(fill, threads, label)
        return out

    def visit(self, function: Callable[[Box], Any], threads: int = 1, label: str | None = None) -> list[Any]:
        """``function`` of each tile's box, in order. With a ``label``, a progress bar counts the tiles."""
        boxes = list(self)
        results: list[Any] = [None] * len(boxes)

        def work(advance: Callable[[], None], start: int, stop: int) -> None:
            for number in range(start, stop):
                results[number] = function(boxes[number])
                advance()

        if label:
            from rich.console import Console
            from rich.progress import Progress

            with Progress(console=Console(stderr=True)) as bar:
                advance = partial(bar.advance, bar.add_task(label, total=len(boxes)))
                in_bands(partial(work, advance), len(boxes), threads, cost=1e9)
        else:
            in_bands(partial(work, lambda: None), len(boxes), threads, cost=1e9)
        return results


def _default_side(shape: tuple[int, ...], size: int) -> int:
    """The side of a tile of about ``size`` pixels. Where an axis is shorter than that, the other sides grow."""
    lengths, sides = sorted(shape), []
    for n_whole_axes in range(len(shape)):
        pixels_left = size / math.prod(lengths[:n_whole_axes])
        sides.append(round(pixels_left ** (1 / (len(shape) - n_whole_axes))))
    return max(sides)


def _even_spans(length: int, max_side: int) -> list[slice]:
    count = math.ceil(length / max_side)
    return [slice(length * number // count, length * (number + 1) // count) for number in range(count)]


def _overlapping_spans(length: int, side: int, overlap: float) -> list[slice]:
    """Evenly spaced, except for the last span, which ends with the image."""
    last_start = max(length - side, 0)
    step = max(round(side * (1 - overlap)), 1)
    return [slice(start, min(start + side, length)) for start in [*range(0, last_start, step), last_start]]


def _computed_strips(image: Any, spans: list[slice]) -> Iterator[np.ndarray]:
    """These spans of a dask array's rows, in memory. Each chunk is computed once, however the spans overlap."""
    chunks = (image[top:bottom].compute() for top, bottom in pairwise(np.cumsum([0, *image.chunks[0]])))
    held, first_held_row = next(chunks), 0
    for span in spans:
        while first_held_row + len(held) < span.stop:
            n_finished = min(span.start - first_held_row, len(held))
            concatenate = np.ma.concatenate if np.ma.isMaskedArray(held) else np.concatenate
            held = concatenate([held[n_finished:], next(chunks)])
            first_held_row += n_finished
        yield held[span.start - first_held_row : span.stop - first_held_row]


def _map_block(
    function: Callable[[Pixels, Box], np.ndarray], reach: int | None, width: int, dtype: DTypeLike, block: Pixels
) -> np.ndarray:
    return Tiles(block, reach).map(function, width, dtype)
