"""An image of angles and a footprint, laid out for the kernels."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import count_threads
from .._kernels import circular as kernels
from .._kernels.threads import in_bands
from ._angles import Angles


class Windows:
    """The windows ``x + offsets`` of angles in memory. Maps of pixels are flat, and have a border."""

    def __init__(self, angles: Angles, offsets: np.ndarray, n_jobs: int | None) -> None:
        shape = angles.values.shape
        offsets = offsets[(np.abs(offsets) < shape).all(axis=1)]
        reach = np.abs(offsets).max(axis=0, initial=0)
        self._angles, self._threads = angles, count_threads(n_jobs)
        self._border = np.column_stack([reach, reach])
        self._shape = tuple(shape + 2 * reach)
        self._inner = tuple(map(slice, reach, reach + shape))
        self.wrapped = self.pad(angles.wrapped(), np.nan)
        strides = np.cumprod((1, *self._shape[:0:-1]))[::-1]
        self._cells = offsets @ strides
        self._rows = (np.moveaxis(np.indices((*shape[:-1], 1)), 0, -1) + reach).reshape(-1, len(shape)) @ strides

    def pad(self, image: np.ndarray, border: Any) -> np.ndarray:
        """An image as a map."""
        return np.pad(image, self._border, constant_values=border).ravel()

    def crop(self, flat: np.ndarray) -> np.ndarray:
        """A map as an image."""
        return np.ascontiguousarray(flat.reshape(self._shape)[self._inner])

    def full(self, value: float) -> np.ndarray:
        """A map that holds one value."""
        return np.full(self.wrapped.shape, value)

    def run(self, kernel: Callable[..., None], *arguments: Any) -> None:
        """Call a kernel on every row; ``arguments`` are those that follow the period."""
        width, period = self._angles.values.shape[-1], self._angles.period

        def sweep(start: int, stop: int) -> None:
            kernel(self.wrapped, self._rows[start:stop], width, self._cells, period, *arguments)

        in_bands(sweep, len(self._rows), self._threads)

    def arcs(self, omega: float) -> tuple[np.ndarray, np.ndarray]:
        """The pixels at the clockwise and counter-clockwise ends of each ω-grouped window; -1 elsewhere."""
        firsts, lasts = self.full(-1), self.full(-1)
        self.run(kernels.arcs, self._angles.slack, omega, firsts, lasts)
        return firsts, lasts

    def take(self, sources: np.ndarray) -> np.ndarray:
        """The stored angles at ``sources``. A masked pixel, or one whose source is -1, keeps its own."""
        stored = self.pad(self._angles.values, 0)
        return self.crop(np.where((sources < 0) | np.isnan(self.wrapped), stored, stored[sources]))
