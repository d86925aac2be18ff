"""What the orderings that compare channels in turn have in common."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base import check_number
from ...color._encoding import full_scale
from ...color._formulas import hue_distance
from ...color._spaces import Space
from .._base import Ordering
from .._learned.census import TrainingImages

Channels = Sequence[str | int] | str | int | None


class Channel(NamedTuple):
    number: int
    descends: bool

    def signed(self, values: np.ndarray) -> np.ndarray:
        """The values as a criterion: reversed if the channel descends."""
        if not self.descends:
            return values
        return ~values if values.dtype.kind in "uib" else -values


class ScaledOrdering(Ordering):
    """An ordering that cuts the range of each channel into parts.

    Channels taken as they are have the range of their type (0–255, 0–65535 or 0–1) if the training images
    keep within it, and else the training images' own. It is learned as ``ranges_``.
    """

    def _ranges(self, space: Space) -> np.ndarray:
        return np.array(space.ranges, dtype=np.float64) if space.is_srgb else self.ranges_

    def _learn_ranges(self, images: TrainingImages) -> None:
        if self.color_space not in (None, "auto"):
            return
        first = images.read(0).stored
        if self._space(first.shape[-1]).is_srgb:
            return
        bounds = np.array([(colors.min(axis=0), colors.max(axis=0)) for colors, _ in images])
        low, high, full = bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0), full_scale(first.dtype)
        if low.min() >= 0 and high.max() <= full:
            low, high = np.zeros_like(low), np.full_like(high, full)
        self.ranges_ = np.column_stack([low, np.where(high > low, high, low + 1)])


def cut(fractions: np.ndarray, parts: int) -> np.ndarray:
    """Which of so many equal parts of [0, 1] holds each fraction."""
    # The nudge is above rounding noise, and far below the gap between a 16-bit ratio and the next boundary.
    return np.clip(np.floor(fractions * parts + 1e-9), 0, parts - 1)


class Cascade(ScaledOrdering):
    """An ordering with ``color_space``, ``channels`` and ``hue_reference`` parameters."""

    channels: Channels
    hue_reference: float

    @property
    def learns(self) -> bool:
        """Whether the channels' ranges, or more, must be learned."""
        return self.color_space in (None, "auto")

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """The ranges of channels that are taken as they are."""
        if self.learns:
            self._learn_ranges(images)

    def _channels(self, space: Space) -> list[Channel]:
        if self.channels is None:
            return [Channel(index, False) for index in space.cascade]
        named = [self.channels] if isinstance(self.channels, str | int) else list(self.channels)
        if not named:
            raise ValueError("`channels` is empty. Name at least one channel, or give None for all of them.")
        return [
            Channel(space.index(name.removeprefix("-")), name.startswith("-"))
            if isinstance(name, str)
            else Channel(space.index(name), False)
            for name in named
        ]

    def _values(self, colors: np.ndarray, channel: Channel) -> np.ndarray:
        """A channel's values. A hue is replaced by its nearness to the reference, on 0–180."""
        values = colors[:, channel.number]
        if channel.number == self._space(colors.shape[1]).hue:
            return 180 - hue_distance(values, self.hue_reference)
        return values

    def _criteria(self, colors: np.ndarray, channels: Sequence[Channel]) -> Iterator[np.ndarray]:
        return (channel.signed(self._values(colors, channel)) for channel in channels)

    def _fractions(self, colors: np.ndarray, channel: Channel) -> np.ndarray:
        """A channel on 0–1."""
        space = self._space(colors.shape[1])
        low, high = (0, 180) if channel.number == space.hue else self._ranges(space)[channel.number]
        return (self._values(colors, channel) - low) / (high - low)

    def _levels(self, colors: np.ndarray, channel: Channel) -> np.ndarray:
        """A channel on 0–255, rounded half up."""
        return cut((255 * self._fractions(colors, channel) + 0.5) / 256, 256).astype(np.uint8)

    def _check_parameters(self, space: Space) -> None:
        check_number("hue_reference", self.hue_reference)
        self._channels(space)

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        # Ascending grays may lie outside the sRGB range: they tie there, and the stored value breaks the tie.
        if colors.shape[-1] > 1 or any(channel.descends for channel in self._channels(space)):
            space.check(colors)

    def _weigh(self, space: Space, first_criterion: np.ndarray) -> np.ndarray:
        weights = self._channels(space)[0].signed(first_criterion)
        return weights if weights.itemsize == 8 else weights.astype(np.float64)

    def _details(self, space: Space) -> dict[str, Any]:
        priority = tuple(channel.number for channel in self._channels(space))
        by_extremes = space.name in ("hsl", "hsv") and space.hue not in priority
        basis = "channels" if space.name == "rgb" else "extremes" if by_extremes else None
        return {"priority": priority, "hue_reference": self.hue_reference, "basis": basis}
