"""Velasco-Forero and Angulo's ordering by projection depth."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from .._base import Batch, check_number
from ..color._spaces import Space
from ._base import Ordering
from ._census import sample_pixels

_TRAINING_PIXELS = 20_000


class DepthOrdering(Ordering):
    """The more outlying color is the greater.

    Along each of many random directions, a color lies some number of median absolute deviations from the
    training pixels' median; its weight is the largest such number. Dilation grows anomalies and erosion
    the background, in any number of bands.

    Parameters
    ----------
    n_projections : int, default=100
        The number of directions.
    color_space : str or None, default="auto"
        The space of the pixels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.
    random_state : int, RandomState or None, default=0
        Seeds the directions.

    Attributes
    ----------
    directions_ : ndarray of shape (n_projections, channels)
        Unit vectors.
    medians_, deviations_ : ndarray of shape (n_projections,)
        The centre and spread of up to 20,000 training pixels along each.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import DepthOrdering
    >>> image = np.array([[10, 11, 12, 0]])
    >>> DepthOrdering().fit([image]).weights(image)
    array([[ 0.5,  0.5,  1.5, 10.5]])
    """

    def __init__(self, n_projections: int = 100, *, color_space: str | None = "auto", random_state: Any = 0) -> None:
        self.n_projections = n_projections
        self.color_space = color_space
        self.random_state = random_state

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The outlyingness."""
        outlyingness = np.zeros(len(colors))
        for start in range(0, len(self.directions_), 8):  # A few at a time, to bound the memory.
            some = slice(start, start + 8)
            offsets = np.abs(self.directions_[some] @ colors.T - self.medians_[some, None])
            np.maximum(outlyingness, (offsets / self.deviations_[some, None]).max(axis=0), out=outlyingness)
        yield outlyingness

    def _check_parameters(self, space: Space) -> None:
        check_number("n_projections", self.n_projections, 1, integer=True)

    def _needs_fit(self) -> bool:
        return True

    def _learn(self, samples: Batch, y: Any) -> None:
        pixels = sample_pixels(self._censuses(samples), len(samples), _TRAINING_PIXELS)
        directions = check_random_state(self.random_state).standard_normal((self.n_projections, pixels.shape[1]))
        self.directions_ = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        projections = self.directions_ @ pixels.T
        self.medians_ = np.median(projections, axis=1)
        offsets = np.abs(projections - self.medians_[:, None])
        # Where most pixels have one color, the median deviation is zero.
        floor = 1e-3 * np.ptp(pixels, axis=0).max() or 1.0
        self.deviations_ = np.maximum(np.median(offsets, axis=1), floor)
