"""Angulo and Serra's α-modulus ordering."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from ..._base import check_number
from ...color._spaces import Space
from .cascade import Cascade, Channels


@dataclass(eq=False, repr=False)
class AlphaModulusOrdering(Cascade):
    """A lexicographic ordering whose first channel is cut into groups of α levels.

    Colors of one group are compared by the later channels, which thereby get a say.

    Parameters
    ----------
    alpha : float, default=10
        The width of a group, in levels of a 0–255 scale, whatever the image's type. At least 1.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 5.

    Examples
    --------
    >>> from skcolormorph import AlphaModulusOrdering
    >>> gray_and_darker_red = [[[105, 105, 105], [204, 0, 0]]]
    >>> AlphaModulusOrdering(10).order(gray_and_darker_red).ranks.tolist()
    [[0, 1]]
    """

    alpha: float = 10
    _: KW_ONLY
    color_space: str | None = "hsl"
    channels: Channels = ("L", "S")
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """⌊level / α⌋ of the first channel, the other channels, and the first channel exactly."""
        first, *others = self._channels(self._space(colors.shape[1]))
        groups = np.floor(np.arange(256) / self.alpha + 1e-9).astype(np.uint8)
        yield first.signed(groups[self._levels(colors, first)])
        yield from self._criteria(colors, [*others, first])

    def _check_parameters(self, space: Space) -> None:
        check_number("alpha", self.alpha, 1)
        super()._check_parameters(space)
