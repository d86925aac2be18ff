"""The algebra of gray morphology, channel by channel."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._base import Quantale


class AdditiveQuantale(Quantale):
    """Dilation adds the structuring value and erosion subtracts it.

    Parameters
    ----------
    direction : array of shape (channels,)
        The vector that a structuring value of 1 abbreviates: a step up the ordering's first channel.

    Examples
    --------
    >>> from skcolormorph.quantale import AdditiveQuantale
    >>> AdditiveQuantale([1, 0, 0]).product([50, 10, 20], [-5, 0, 0])
    array([45., 10., 20.])
    """

    default_structure = -5.0

    def __init__(self, direction: ArrayLike = (1, 0, 0)) -> None:
        self.direction = np.asarray(direction, dtype=np.float64)
        self.identity = np.zeros_like(self.direction)

    def product(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """``elements + value``."""
        return np.add(elements, value, dtype=np.float64)

    def residuum(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """``elements - value``."""
        return np.subtract(elements, value, dtype=np.float64)

    def _from_scalars(self, scalars: np.ndarray) -> np.ndarray:
        return np.outer(scalars, self.direction)
