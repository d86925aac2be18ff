"""The layout for kernels that move a window of any shape along the rows of an image of any dimension."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .flat.extrema import within_reach
from .threads import in_bands

_LONGEST_RUN = 1e8  # Nanoseconds.


def check_cost(cost: float, pixels: int, name: str = "footprint") -> None:
    """Refuse more than about 15 s of work, if the window is to blame: a pixel takes over 0.1 ms (``cost``, in ns)."""
    if cost > 1e5 and cost * pixels > 1.5e10:
        raise ValueError(
            f"With so large a {name}, this image would take about {cost * pixels / 6e10:,.1f} minutes. "
            f"Use a smaller {name}, on a reduced image if it has to cover as much."
        )


class Rows:
    """Images of one shape as flat maps, with a border wide enough for the windows of ``mask``.

    ``mask`` has odd sides, and its origin is its center. ``cells`` are the steps from a pixel to its window.
    """

    def __init__(self, shape: tuple[int, ...], mask: np.ndarray, threads: int = 1) -> None:
        self.mask = within_reach(mask, shape)
        reach = np.array(self.mask.shape) // 2
        self.size, self._width, self._threads = math.prod(shape), shape[-1], threads
        self._shape = tuple(shape + 2 * reach)
        self._inside = tuple(map(slice, reach, reach + shape))
        self._origin = np.ravel_multi_index(tuple(reach), self._shape)
        self.cells = self.steps(self.mask)
        self._starts = self.steps(np.ones((*shape[:-1], 1), bool)) + 2 * self._origin

    def steps(self, chosen: np.ndarray) -> np.ndarray:
        """The steps to some cells of ``mask``, in row-major order."""
        return np.ravel_multi_index(np.nonzero(chosen), self._shape) - self._origin

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """The steps to the cells that a window has just lost, and just gained, by moving one pixel along its row."""
        lost, gained = self.mask.copy(), self.mask.copy()
        lost[..., 1:] &= ~self.mask[..., :-1]
        gained[..., :-1] &= ~self.mask[..., 1:]
        return self.steps(lost) - 1, self.steps(gained)

    def pad(self, image: Any, border: Any, dtype: Any = None) -> np.ndarray:
        """An image, or one value for all its pixels, as a map. Channels stay on the last axis."""
        channels = np.shape(image)[len(self._shape) :]
        padded = np.full(self._shape + channels, border, dtype or np.asarray(image).dtype)
        padded[self._inside] = image
        return padded.reshape(-1, *channels)

    def stack(self, images: Sequence[np.ndarray], border: Any) -> np.ndarray:
        """Images as the maps in the rows of one array."""
        padded = np.full((len(images), *self._shape), border, images[0].dtype)
        for plane, image in zip(padded, images, strict=True):
            plane[self._inside] = image
        return padded.reshape(len(images), -1)

    def crop(self, flat: np.ndarray) -> np.ndarray:
        """A view of a map as an image."""
        return flat.reshape(self._shape)[self._inside]

    def run(self, kernel: Callable[..., None], *arguments: Any, cost: float, worst: float = 0) -> None:
        """``kernel(starts, width, *arguments)``, on the runs of ``width`` pixels that begin at ``starts``.

        A pixel usually takes ``cost`` nanoseconds, and at the ``worst`` more.
        """
        check_cost(cost, self.size)
        worst = max(cost, worst, 1)
        width = int(min(self._width, max(_LONGEST_RUN // worst, 1)))

        def sweep(start: int, stop: int) -> None:
            for left in range(0, self._width, width):
                kernel(self._starts[start:stop] + left, min(width, self._width - left), *arguments)

        in_bands(sweep, len(self._starts), self._threads, worst * self._width)
