"""Windows of any shape and dimension, as steps through a padded and flattened array."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .flat.extrema import within_reach
from .rows import run_along_rows


class Neighbors:
    """Lays out images of one ``shape`` as flat maps, in which the window of pixel ``p`` is ``p + steps``.

    ``mask`` has odd sides, and its origin is its center. A map has a border as wide as the mask reaches, so no window
    leaves it. ``trim`` first drops the cells that fall outside the image from every pixel, which bounds that border.
    """

    def __init__(self, shape: tuple[int, ...], mask: np.ndarray, threads: int = 1, *, trim: bool = False) -> None:
        self.mask = within_reach(mask, shape) if trim else mask
        reach = np.array(self.mask.shape) // 2
        self._shape, self._padded_shape, self._threads = shape, tuple(shape + 2 * reach), threads
        self._interior = tuple(map(slice, reach, reach + shape))
        self.size = math.prod(shape)
        self.margin = int(np.ravel_multi_index(tuple(reach), self._padded_shape))  # The cells before the first pixel.
        self.steps = self._steps_to(self.mask)

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps to the cells that a window has just lost, and just gained, by moving one pixel along its row."""
        lost, gained = self.mask.copy(), self.mask.copy()
        lost[..., 1:] &= ~self.mask[..., :-1]
        gained[..., :-1] &= ~self.mask[..., 1:]
        return self._steps_to(lost) - 1, self._steps_to(gained)

    def pad(self, image: Any, fill: Any, dtype: Any = None, valid: np.ndarray | None = None) -> np.ndarray:
        """An image, or one value for all pixels, as a map with ``fill`` around it and wherever it is not ``valid``.

        Channels stay on the last axis. ``valid`` is for images without them.
        """
        image = np.asarray(image)
        channels = image.shape[len(self._shape) :]
        padded = np.full(self._padded_shape + channels, fill, image.dtype if dtype is None else dtype)
        if valid is None:
            padded[self._interior] = image
        else:
            np.copyto(padded[self._interior], image, casting="unsafe", where=valid)
        return padded.reshape(-1, *channels)

    def stack(self, images: Sequence[np.ndarray], fill: Any) -> np.ndarray:
        """Several images as maps, one in each row of an array."""
        padded = np.full((len(images), *self._padded_shape), fill, images[0].dtype)
        for plane, image in zip(padded, images, strict=True):
            plane[self._interior] = image
        return padded.reshape(len(images), -1)

    def crop(self, flat: np.ndarray) -> np.ndarray:
        """A view of a map as an image."""
        return flat.reshape(self._padded_shape)[self._interior]

    def run(self, kernel: Callable[..., None], *arguments: Any, cost: float, worst: float = 0) -> None:
        """Call a kernel on all the pixels of the maps, as `run_along_rows` describes."""
        run_along_rows(kernel, self._row_starts, self._shape[-1], arguments, self._threads, cost, worst)

    @cached_property
    def _row_starts(self) -> np.ndarray:
        first_column = np.ones((*self._shape[:-1], 1), bool)
        return np.ravel_multi_index(np.nonzero(first_column), self._padded_shape) + self.margin

    def _steps_to(self, cells: np.ndarray) -> np.ndarray:
        """The steps to some cells of the mask, in row-major order."""
        return np.ravel_multi_index(np.nonzero(cells), self._padded_shape) - self.margin
