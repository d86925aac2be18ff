"""Each channel on its own: the baseline that invents colors."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..color._spaces import Space
from ..quantale import AdditiveQuantale, Quantale
from ._base import Ordering
from ._stored import Palette as _Channels  # noqa: F401


@dataclass(eq=False, repr=False)
class MarginalOrdering(Ordering):
    """Treat each channel as a gray image, as scikit-image and OpenCV do.

    This order is partial: the supremum of yellow and blue is white, which is neither. So operators invent
    colors, and images have no ``ranks``. Alpha is filtered as one more channel, so here, as in those libraries,
    a color that it hides can come to light. A non-flat ``structure`` is added to the channels.

    Parameters
    ----------
    color_space : str or None, default="auto"
        The space of the channels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.

    Examples
    --------
    >>> from skcolormorph import MarginalOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[255, 255, 0], [0, 0, 255]]], ordering=MarginalOrdering())[0, 0]
    array([255, 255, 255])
    """

    color_space: str | None = "auto"

    _ranks_colors = False

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The channels, which are compared separately rather than in turn."""
        yield from colors.T

    def _details(self, space: Space) -> dict[str, Any]:
        return {"marginal": True}

    def _algebra(self, space: Space) -> Quantale:
        return AdditiveQuantale(np.eye(len(space.channels))[space.cascade[0]])
