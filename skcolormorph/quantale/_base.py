"""What an algebra provides."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike


class Quantale(ABC):
    """An algebra in which dilation multiplies colors by structuring values, and erosion divides by them.

    Elements are float arrays with their components on the last axis.

    Attributes
    ----------
    identity : ndarray
        The value that changes nothing. A structure that holds it everywhere is flat.
    default_structure : float
        The value with which Valle and Valente detect boundaries.
    """

    identity: np.ndarray
    default_structure: float

    @abstractmethod
    def product(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """``elements · value``."""

    @abstractmethod
    def residuum(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """``elements / value``: the greatest z for which ``z · value ≤ elements``."""

    def embed(self, coordinates: ArrayLike) -> np.ndarray:
        """The elements that stand for colors, given in the ordering's color space."""
        return np.asarray(coordinates, dtype=np.float64)

    def project(self, elements: ArrayLike) -> np.ndarray:
        """The colors that elements stand for, in the ordering's color space."""
        return np.asarray(elements, dtype=np.float64)

    def _from_scalars(self, scalars: np.ndarray) -> np.ndarray:
        """The ``(n, components)`` values that plain numbers abbreviate."""
        values = np.tile(self.identity, (len(scalars), 1))
        values[:, 0] = scalars
        return values

    def _check_values(self, values: np.ndarray) -> None:
        """Refuse structuring values that the operators cannot use."""
        if not np.isfinite(values).all():
            raise ValueError("A structure must be finite. To leave a cell out, set the footprint to 0 there.")


def read_values(algebra: Quantale, given: np.ndarray) -> np.ndarray:
    """Checked structuring values, from ``(n, components)`` numbers or the ``(n,)`` that abbreviate them."""
    values = algebra._from_scalars(given) if given.ndim == 1 else given.astype(np.float64)
    algebra._check_values(values)
    return values
