"""Aptoula and Lefèvre's quantisation-based ordering."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError

from ..._base import check_choice, check_number
from ...color._spaces import Space
from .._learned.census import TrainingImages
from .cascade import Cascade, Channels

Priority = str | Callable[[float], float]

_PRIORITIES: dict[str, Callable[[float], float]] = {
    "double_sigmoid": lambda x: min((1 / (1 + math.exp(-10 * (min(x, 1 - x) - 0.25))) - 0.0758) / 0.84834, 1),
    "exponential": lambda x: math.expm1(x) / math.expm1(1),
    "constant": lambda x: 1,
}


@dataclass(eq=False, repr=False)
class QuantizedOrdering(Cascade):
    """A lexicographic ordering whose first channel is cut into groups of varying width.

    A group that starts at level z holds max(1, ⌈α·f(z / 255)⌉) levels, where f is the priority. The wider
    the group, the more the later channels decide.

    Parameters
    ----------
    alpha : float or sequence of float, default=10
        The widest group, in levels of a 0–255 scale. At least 1. A sequence quantizes several channels.
    priority : {"double_sigmoid", "exponential", "constant", "histogram"}, callable or sequence
        Where groups are wide: at middle levels (the default), at high levels, everywhere, or where the
        training images have most pixels.
        A callable maps a number in [0, 1] to another. A sequence gives one per channel.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    Attributes
    ----------
    histograms_ : ndarray of shape (quantized channels, 256)
        Pixels at each level in the training images, if a priority is "histogram".

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 8 and
    Algorithm 1.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import QuantizedOrdering
    >>> ramp = np.arange(256, dtype=np.uint8)[None]
    >>> len(np.unique(QuantizedOrdering(10).weights(ramp)))
    88
    """

    alpha: float | Sequence[float] = 10
    _: KW_ONLY
    priority: Priority | Sequence[Priority] = "double_sigmoid"
    color_space: str | None = "hsl"
    channels: Channels = ("L", "S")
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The groups of the quantized channels, the other channels, and the quantized ones exactly."""
        channels, settings = self._channels(self._space(colors.shape[1])), self._settings()
        for number, (alpha, priority) in enumerate(settings):
            if priority == "histogram":
                groups = _group_levels(alpha, self._histogram(number))
            else:
                groups = _group_levels(alpha, priority) if callable(priority) else _named_groups(alpha, priority)
            yield channels[number].signed(groups[self._levels(colors, channels[number])])
        yield from self._criteria(colors, channels[len(settings) :] + channels[: len(settings)])

    def _settings(self) -> list[tuple[Any, Any]]:
        """α and the priority of each quantized channel."""
        alphas, priorities = _as_list(self.alpha), _as_list(self.priority)
        count = max(len(alphas), len(priorities))
        if not count or {len(alphas), len(priorities)} - {1, count}:
            raise ValueError("`alpha` and `priority` differ in length. Give one value, or one per quantized channel.")
        return [(alphas[number % len(alphas)], priorities[number % len(priorities)]) for number in range(count)]

    def _histogram(self, number: int) -> Callable[[float], float]:
        if len(getattr(self, "histograms_", ())) <= number:
            raise NotFittedError("The priority 'histogram' is learned from images. Call fit([image]) first.")
        heights = (self.histograms_[number] / self.histograms_[number].max()).tolist()
        return lambda x: heights[round(255 * x)]

    def _check_parameters(self, space: Space) -> None:
        super()._check_parameters(space)
        settings = self._settings()
        for alpha, priority in settings:
            check_number("alpha", alpha, 1)
            if not callable(priority):
                check_choice("priority", priority, [*_PRIORITIES, "histogram"])
        if len(settings) > len(self._channels(space)):
            raise ValueError("`alpha` or `priority` has more entries than `channels`. Give at most one for each.")

    @property
    def learns(self) -> bool:
        """Whether a priority is "histogram", or the channels are taken as they are."""
        return "histogram" in _as_list(self.priority) or super().learns

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """The channels' ranges and histograms, where they are needed."""
        super().learn(images, y)
        if "histogram" in _as_list(self.priority):
            histograms = np.zeros((len(self._settings()), 256))
            for colors, counts in images:
                for histogram, channel in zip(histograms, self._channels(self._space(colors.shape[1])), strict=False):
                    histogram += np.bincount(self._levels(colors, channel), counts, minlength=256)
            self.histograms_ = histograms


def _as_list(given: Any) -> list[Any]:
    return [*given] if np.ndim(given) else [given]


@lru_cache
def _named_groups(alpha: float, priority: str) -> np.ndarray:
    return _group_levels(alpha, _PRIORITIES[priority])


def _group_levels(alpha: float, priority: Callable[[float], float]) -> np.ndarray:
    """Algorithm 1: the group of each of the 256 levels."""
    groups: list[int] = []
    while (level := len(groups)) < 256:
        height = float(priority(level / 255))
        if not -1e-9 <= height <= 1 + 1e-9:
            raise ValueError(
                f"A priority maps [0, 1] into [0, 1], but gives {height} at {level / 255:.3g}. Rescale it."
            )
        width = max(1, math.ceil(alpha * height - 1e-9))
        groups += [groups[-1] + 1 if groups else 0] * min(width, 256 - level)
    return np.array(groups, np.uint8)
