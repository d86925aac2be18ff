"""The lexicographic ordering."""

from collections.abc import Iterator, Sequence

import numpy as np

from .._base import check_number
from ..color._spaces import Space
from ..quantale import AdditiveQuantale, Quantale
from ._cascade import Cascade, Channels, cut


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

    Examples
    --------
    >>> from skcolormorph import LexicographicOrdering
    >>> red_green_blue = [[[255, 0, 0], [0, 255, 0], [0, 0, 255]]]
    >>> LexicographicOrdering().order(red_green_blue).ranks.tolist()
    [[1, 2, 0]]
    >>> LexicographicOrdering("hsv", channels="H", hue_reference=230).order(red_green_blue).ranks.tolist()
    [[0, 1, 2]]
    """

    def __init__(
        self,
        color_space: str | None = "lab",
        *,
        channels: Channels = None,
        levels: int | Sequence[int] | None = None,
        hue_reference: float = 0,
    ) -> None:
        self.color_space = color_space
        self.channels = channels
        self.levels = levels
        self.hue_reference = hue_reference

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The channels, cut into levels where asked; then those that were cut, exactly."""
        channels, levels = self._channels(self._space(colors.shape[1])), self._level_counts()
        for channel, count in zip(channels, levels, strict=False):
            yield channel.signed(cut(self._fractions(colors, channel), count).astype(np.min_scalar_type(count)))
        yield from self._criteria(colors, channels[len(levels) :] + channels[: len(levels)])

    def _level_counts(self) -> list[int]:
        return [] if self.levels is None else np.ravel(self.levels).tolist()

    def _check_parameters(self, space: Space) -> None:
        check_number("hue_reference", self.hue_reference)
        for count in self._level_counts():
            check_number("levels", count, 1, integer=True)
        if len(self._level_counts()) > len(self._channels(space)):
            raise ValueError(f"levels={self.levels!r} has more entries than `channels`. Give at most one for each.")

    def _needs_fit(self) -> bool:
        return self.levels is not None and super()._needs_fit()

    def _quantale(self, space: Space) -> Quantale:
        first = self._channels(space)[0]
        return AdditiveQuantale(first.signed(np.eye(len(space.channels))[first.number]))
