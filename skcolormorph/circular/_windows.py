"""An image of angles and a footprint, laid out for the kernels."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base import count_threads
from .._kernels.flat import circular as kernels
from .._kernels.neighbors import Neighbors
from ._angles import Angles


class Windows(Neighbors):
    """The windows of angles in memory, by a footprint's ``mask`` or its mirror image."""

    def __init__(self, angles: Angles, mask: np.ndarray, n_jobs: int | None, mirrored: bool = False) -> None:
        super().__init__(angles.values.shape, mask, count_threads(n_jobs), trim=True)
        self.cells = -self.steps if mirrored else self.steps
        self.wrapped = self.pad(angles.wrapped(), np.nan)
        self._angles = angles

    def full(self, value: float) -> np.ndarray:
        """A map that holds one value."""
        return np.full(self.wrapped.shape, value)

    def weights(self) -> np.ndarray:
        """The weights as a map: 1 if there are none, and 0 where they or the angles are missing."""
        weights = self.pad(1 if self._angles.weights is None else self._angles.weights, 0, np.float64)
        weights[np.isnan(self.wrapped + weights)] = 0
        if weights.min() < 0 or weights.max() > 1 + 1e-6:
            raise ValueError(
                f"Weights lie between 0 and 1, but these reach {max(weights.min(), weights.max(), key=abs):g}. "
                "Divide them by their full scale, such as 255, and clip them."
            )
        return weights

    def sweep(self, kernel: Callable[..., None], *arguments: Any, cost: float, worst: float = 0) -> None:
        """Call a kernel on every row; ``arguments`` follow the period, and the costs are those of one cell."""
        cost, worst = cost * len(self.cells), worst * len(self.cells)
        self.run(kernel, self.wrapped, self.cells, self._angles.period, *arguments, cost=cost, worst=worst)

    def arcs(self, omega: float) -> tuple[np.ndarray, np.ndarray]:
        """The pixels at the clockwise and counter-clockwise ends of each ω-grouped window; -1 elsewhere."""
        firsts, lasts = self.full(-1), self.full(-1)
        self.sweep(kernels.arcs, self._angles.slack, omega, firsts, lasts, cost=2.5)
        return firsts, lasts

    def take(self, sources: np.ndarray) -> np.ndarray:
        """The stored angles at ``sources``. A missing pixel, or one whose source is -1, keeps its own."""
        stored = self.pad(self._angles.values, 0)
        return self.crop(np.where((sources < 0) | np.isnan(self.wrapped), stored, stored[sources])).copy()
