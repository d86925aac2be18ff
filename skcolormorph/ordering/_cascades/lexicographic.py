"""The lexicographic ordering."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._base import check_number
from ...color._spaces import Space
from ...quantale import AdditiveQuantale, Quantale
from .cascade import Cascade, Channels, cut


@dataclass(eq=False, repr=False)
class LexicographicOrdering(Cascade):
    """Compare one channel, and the next only where that ties.

    The first channel decides nearly every comparison, so the default is close to gray morphology on the
    lightness, with each pixel keeping its own color. A non-flat ``structure`` is added to the colors.

    Parameters
    ----------
    color_space : str or None, default="lab"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, optional
        Names or indices, most important first; ``"-C"`` makes the lower chroma the greater. The default is
        every channel: R, G, B, or else lightness first and hue last.
    levels : int or sequence of int, optional
        Cut the first channel, or the first few, into this many equal parts, so that later ones decide more.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest: hues compare by their nearness to it.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 3.

    Examples
    --------
    >>> from skcolormorph import LexicographicOrdering
    >>> red_green_blue = [[[255, 0, 0], [0, 255, 0], [0, 0, 255]]]
    >>> LexicographicOrdering().order(red_green_blue).ranks.tolist()
    [[1, 2, 0]]
    >>> LexicographicOrdering("hsv", channels="H", hue_reference=230).order(red_green_blue).ranks.tolist()
    [[0, 1, 2]]
    """

    color_space: str | None = "lab"
    _: KW_ONLY
    channels: Channels = None
    levels: int | Sequence[int] | None = None
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The channels, cut into levels where asked; then those that were cut, exactly."""
        channels, levels = self._channels(self._space(colors.shape[1])), self._level_counts()
        for channel, count in zip(channels, levels, strict=False):
            yield channel.signed(cut(self._fractions(colors, channel), count).astype(np.min_scalar_type(count)))
        yield from self._criteria(colors, channels[len(levels) :] + channels[: len(levels)])

    def _level_counts(self) -> list[int]:
        return [] if self.levels is None else np.ravel(self.levels).tolist()

    @property
    def learns(self) -> bool:
        """Whether channels that are taken as they are get cut into levels, which takes their ranges."""
        return self.levels is not None and super().learns

    def _check_parameters(self, space: Space) -> None:
        super()._check_parameters(space)
        for count in self._level_counts():
            check_number("levels", count, 1, 2**53, integer=True)
        if len(self._level_counts()) > len(self._channels(space)):
            raise ValueError(f"levels={self.levels!r} has more entries than `channels`. Give at most one for each.")

    def _details(self, space: Space) -> dict[str, Any]:
        exact = self.levels is None
        by_luminance = exact and space.name in ("lab", "lch") and self._channels(space)[0] == (0, False)
        details = super()._details(space) | {"reads_stored": exact and not space.is_srgb}
        return details | {"basis": "luminance"} if by_luminance else details

    def _algebra(self, space: Space) -> Quantale:
        first = self._channels(space)[0]
        return AdditiveQuantale(first.signed(np.eye(len(space.channels))[first.number]))
