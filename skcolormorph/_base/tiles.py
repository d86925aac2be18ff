"""Working on a large image tile by tile, with the result that the whole would give."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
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
    """An image, and how far a pixel's result looks; if that is unknown, the one tile is the whole image."""

    pixels: Pixels
    reach: int | None

    def __post_init__(self) -> None:
        if self.reach is None:
            reason = "It is unknown how far these features look"
            self.pixels.require_in_memory(reason, "give PixelClassifier that number of pixels as `reach`")

    def __iter__(self) -> Iterator[Box]:
        shape = self.pixels.shape
        # What the short axes leave of a tile's pixels goes to the long ones.
        short = sorted(shape)
        side = max(round((TILE_PIXELS / math.prod(short[:n])) ** (1 / (len(shape) - n))) for n in range(len(shape)))
        side = max(shape) if self.reach is None else max(side, self.reach)
        counts = [math.ceil(length / side) for length in shape]
        cuts = [[length * k // count for k in range(count + 1)] for length, count in zip(shape, counts, strict=True)]
        return product(*([slice(*ends) for ends in pairwise(each)] for each in cuts))

    def read(self, box: Box) -> tuple[Pixels, Box]:
        """A tile and its margin, in memory, and where the tile lies in them."""
        reach, stored, valid = self.reach or 0, self.pixels.stored, self.pixels.valid
        outer = tuple(slice(max(side.start - reach, 0), side.stop + reach) for side in box)
        inner = tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(box, outer, strict=True))
        stored, valid = stored[outer], None if valid is None else valid[outer]
        if is_lazy(stored):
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

        def fill(advance: Callable[[], None], start: int, stop: int) -> None:
            for box in boxes[start:stop]:
                out[box] = function(*self.read(box))
                advance()

        if label:
            from rich.console import Console
            from rich.progress import Progress

            with Progress(console=Console(stderr=True)) as bar:
                advance = partial(bar.advance, bar.add_task(label, total=len(boxes)))
                in_bands(partial(fill, advance), len(boxes), threads, cost=1e9)
        else:
            in_bands(partial(fill, lambda: None), len(boxes), threads, cost=1e9)
        return out


def _map_block(
    function: Callable[[Pixels, Box], np.ndarray], reach: int | None, width: int, dtype: DTypeLike, block: Pixels
) -> np.ndarray:
    return Tiles(block, reach).map(function, width, dtype)
