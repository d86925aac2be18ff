"""Hanbury and Serra's ordering by an electrostatic potential in L*a*b*."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._base import check_number
from ..._kernels.color.distances import inverse_distance_sums
from ...color._formulas import hue_distance, lch_from_lab
from ...color._gamut import chroma_ridge, lab_in
from ...color._spaces import Space
from .._base import Ordering
from .._cascades.cascade import cut

_LEAST_CHROMA = 0.01  # The potential is infinite on the gray axis.


@dataclass(eq=False, repr=False)
class GamutPotentialOrdering(Ordering):
    """The more saturated color is the greater, where L*a*b* itself has no saturation.

    A color's weight is its potential between a positive charge along the gray axis and negative charges
    along the gamut's most chromatic colors. The lower weight is the greater, so dilation grows vivid
    regions and erosion gray ones.

    Parameters
    ----------
    rgb_space : str, default="sRGB"
        The RGB space of the images, by its name in colour-science, such as "Adobe RGB (1998)".
    illuminant : str, default="D65"
        The light that full red, green and blue add up to, by its name in colour-science.
    spacing : float, default=2.0
        The distance in ΔE between charges. Each is ``spacing / 2``, so their total stays the same.
    levels : int, optional
        Cut the weights into this many equal parts, so that lightness and hue decide more.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest among colors of equal weight and lightness.

    References
    ----------
    Hanbury and Serra, "Mathematical morphology in the CIELAB space", 2002, equations 3 to 5.

    Examples
    --------
    >>> from skcolormorph import GamutPotentialOrdering
    >>> gray_pink_red = [[[128, 128, 128], [255, 170, 170], [255, 0, 0]]]
    >>> GamutPotentialOrdering().order(gray_pink_red).ranks.tolist()
    [[0, 1, 2]]
    """

    color_space = "rgb"
    _weight_sign = -1

    rgb_space: str = "sRGB"
    _: KW_ONLY
    illuminant: str = "D65"
    spacing: float = 2.0
    levels: int | None = None
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Minus the weight, L*, and the hue's nearness to the reference."""
        lab = lab_in(colors, self.rgb_space, self.illuminant)
        weights = self._potential(lab)
        if self.levels is not None:
            extremes = self._potential(np.vstack([self._charges(), [0, 0, 0]]))
            weights = cut((weights - extremes.min()) / np.ptp(extremes), self.levels)
        yield -weights
        yield lab[:, 0]
        yield -hue_distance(lch_from_lab(lab)[:, 2], self.hue_reference)

    def _charges(self) -> np.ndarray:
        return chroma_ridge(self.rgb_space, self.illuminant, self.spacing)

    def _potential(self, lab: np.ndarray) -> np.ndarray:
        """V₊ + V₋, by (3) and (4)."""
        lightness, a, b = np.ascontiguousarray(lab.T)
        chroma = np.maximum(np.sqrt(a * a + b * b), _LEAST_CHROMA)
        from_gray_axis = np.arcsinh((100 - lightness) / chroma) + np.arcsinh((100 + lightness) / chroma)
        charge = least_distance = self.spacing / 2
        return from_gray_axis - charge * inverse_distance_sums(lab, self._charges(), least_distance)

    def _check_parameters(self, space: Space) -> None:
        check_number("spacing", self.spacing, 0.01)
        check_number("hue_reference", self.hue_reference)
        if self.levels is not None:
            check_number("levels", self.levels, 1, 2**53, integer=True)
        self._charges()

    def _details(self, space: Space) -> dict[str, Any]:
        return {"hue_reference": self.hue_reference}
