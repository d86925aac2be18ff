"""De Witte's ordering."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._base import check_number
from ...color._formulas import hue_distance, lch_from_lab
from ...color._spaces import Space
from ...quantale import Quantale, WitteQuantale
from .._base import Ordering


@dataclass(eq=False, repr=False)
class WitteOrdering(Ordering):
    """The lighter color is the greater, then the less chromatic, in L*a*b*.

    A non-flat ``structure`` is a lightness, of which 100 is flat, or a L*a*b* color.

    Parameters
    ----------
    hue_reference : float, optional
        The hue, in degrees, that is greatest among colors of equal lightness and chroma. By default the greater
        angle on (−180°, 180°] is.

    References
    ----------
    De Witte et al., "Vector morphological operators for colour images", 2005.

    Valle and Valente, "Mathematical morphology on the spherical CIELab quantale with an application in color image
    boundary detection", Journal of Mathematical Imaging and Vision, 2017, equation 14. doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> from skcolormorph import WitteOrdering
    >>> WitteOrdering().order([[[255, 255, 0], [0, 0, 255], [128, 128, 128]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    _: KW_ONLY
    hue_reference: float | None = None

    color_space = "lab"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """L*, minus the chroma, and the hue."""
        lightness, a, b = colors.T
        yield lightness
        yield -np.sqrt(a * a + b * b)
        if self.hue_reference is None:
            yield np.arctan2(b + 0.0, a + 0.0)
        else:
            yield -hue_distance(lch_from_lab(colors)[:, 2], self.hue_reference)

    def _check_parameters(self, space: Space) -> None:
        check_number("hue_reference", 0 if self.hue_reference is None else self.hue_reference)

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        if colors.shape[-1] > 1:  # Grays of any range keep their own order.
            space.check(colors)

    def _algebra(self, space: Space) -> Quantale:
        return WitteQuantale()

    def _details(self, space: Space) -> dict[str, Any]:
        return {"basis": "luminance", "hue_reference": self.hue_reference or 0}
