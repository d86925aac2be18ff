"""De Witte's operations on L*a*b* colors."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._base import Quantale


class WitteQuantale(Quantale):
    """De Witte's sum and difference, as Valle and Valente adapt them in (15) to (17).

    Lightnesses combine by Łukasiewicz's conjunction and implication, so white is the identity. A gray
    leaves the other color's a* and b* alone; two chromatic colors halve the sum, or the difference, of
    their chromas and of their hues. The difference is the sum's residuum only for gray values, and only
    where the lightness is not clipped to [0, 100].

    References
    ----------
    De Witte et al., "Vector morphological operators for colour images", 2005.

    Valle and Valente, "Mathematical morphology on the spherical CIELab quantale with an application in color image
    boundary detection", Journal of Mathematical Imaging and Vision, 2017. doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> from skcolormorph.quantale import WitteQuantale
    >>> WitteQuantale().product([50, 10, 20], [95, 0, 0])
    array([45., 10., 20.])
    """

    identity = np.array([100.0, 0, 0])
    default_structure = 95.0

    def product(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """The sum of L*a*b* colors."""
        return _combine(np.asarray(elements, np.float64), np.asarray(value, np.float64), +1)

    def residuum(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """The difference of L*a*b* colors."""
        return _combine(np.asarray(elements, np.float64), np.asarray(value, np.float64), -1)

    def _check_values(self, values: np.ndarray) -> None:
        super()._check_values(values)
        if ((values[:, 0] < 0) | (values[:, 0] > 100)).any():
            raise ValueError("In Witte's algebra a structure is a lightness from 0 to 100 (flat). Try 95.")


def _combine(lab: np.ndarray, other: np.ndarray, sign: int) -> np.ndarray:
    """The sum of two colors if ``sign`` is 1, and their difference if it is −1. A tint is a* + i b*."""
    lightness = np.clip(lab[..., 0] + sign * (other[..., 0] - 100), 0, 100)
    z, w = lab[..., 1] + 1j * lab[..., 2], other[..., 1] + 1j * other[..., 2]
    tint = z + w  # Right wherever one of them is gray.
    if w.any():
        mean = (np.abs(z) + sign * np.abs(w)) / 2 * np.exp(0.5j * (np.angle(z) + sign * np.angle(w)))
        tint = np.where((z == 0) | (w == 0), tint, mean)
    return np.stack([lightness, tint.real, tint.imag], axis=-1)
