"""What the numbers in an ordered image mean.

An ordered image is a stack of gray *planes* and a *lattice* that can turn them back into colors. Operators are
gray operators on the planes.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from .._kernels.flat import extrema, network
from .._kernels.missing import put_back
from ..color._spaces import Space
from ._value import ColorOrder

Layers = Sequence[tuple[np.ndarray, np.ndarray]]
"""A non-flat footprint: each structuring value, with the mask of the cells that hold it."""

Quantity = Literal["lab", "values", "weight"]


@dataclass(frozen=True, eq=False)
class Lattice(ABC):
    """The values that pixels can take under an ``order``.

    ``sources`` holds stored colors, ``(n, channels)``; even when it is empty, it tells the storage format.
    """

    order: ColorOrder
    sources: np.ndarray

    @property
    def space(self) -> Space:
        return self.order.space

    @abstractmethod
    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        """The stored colors, channels last."""

    @abstractmethod
    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        """A table, and each pixel's row in it, of the "lab" colors, the stored "values" or the "weight"."""

    def extremum(
        self, planes: np.ndarray, mask: np.ndarray, greatest: bool, threads: int, valid: np.ndarray | None
    ) -> np.ndarray:
        """The least or greatest valid value in each window. A missing pixel gets some value of the lattice."""
        results = [extrema.extremum(plane, mask, greatest, threads, valid) for plane in planes]
        return self._stacked(results, planes, valid)

    def select_rank(
        self, planes: np.ndarray, mask: np.ndarray, rank: int, threads: int, valid: np.ndarray | None
    ) -> np.ndarray:
        """The valid value of that rank in each small window. A missing pixel gets some value of the lattice."""
        return self._stacked(
            [network.select_rank(plane, mask, rank, threads, valid) for plane in planes], planes, valid
        )

    def _stacked(self, results: list[np.ndarray], planes: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
        any_value_fits = self.order.marginal and planes.dtype.kind != "f"  # Every integer is a valid channel.
        if valid is not None and not any_value_fits:
            for result, plane in zip(results, planes, strict=True):
                put_back(result, plane, valid)
        return results[0][None] if len(results) == 1 else np.stack(results)

    @abstractmethod
    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        """The planes of two images under one order, on a lattice that holds both."""

    def restricted(self, valid: np.ndarray | None) -> Self:
        """The lattice for an image with these valid pixels, if its colors depend on them."""
        return self

    def trimmed(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        """The same image, on a lattice that is no larger than it."""
        return planes, self
