"""De Witte's ordering."""

from collections.abc import Iterator

import numpy as np

from ..color._spaces import Space
from ..quantale import Quantale, WitteQuantale
from ._base import Ordering


class WitteOrdering(Ordering):
    """The lighter color is the greater, then the less chromatic, in L*a*b*.

    A non-flat ``structure`` is a lightness, of which 100 is flat, or a L*a*b* color.

    Examples
    --------
    >>> from skcolormorph import WitteOrdering
    >>> WitteOrdering().order([[[255, 255, 0], [0, 0, 255], [128, 128, 128]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    color_space = "lab"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """L*, minus the chroma, and the hue angle on (−π, π]."""
        lightness, a, b = colors.T
        yield lightness
        yield -np.sqrt(a * a + b * b)
        yield np.arctan2(b + 0.0, a + 0.0)

    def _check_colors(self, colors: np.ndarray, space: Space) -> None:
        if colors.shape[-1] > 1:  # Grays of any range keep their own order.
            space.check(colors)

    def _quantale(self, space: Space) -> Quantale:
        return WitteQuantale()
