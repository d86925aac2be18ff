"""Velasco-Forero and Angulo's ordering by projection depth."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from sklearn.utils import check_random_state, gen_batches

from ..._base import check_number
from ..._kernels.color.distances import outlyingness
from ...color._spaces import Space
from .._base import Ordering
from .census import TrainingImages

_TRAINING_PIXELS = 20_000


@dataclass(eq=False, repr=False)
class DepthOrdering(Ordering):
    """The more outlying color is the greater.

    Along each of many random directions, a color lies some number of median absolute deviations from the
    training pixels' median; its weight is the largest such number. Dilation grows anomalies and erosion
    the background, in any number of bands.

    Parameters
    ----------
    n_projections : int, default=100
        The number of directions, at most 10,000.
    color_space : str or None, default="auto"
        The space of the pixels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.
    random_state : int, RandomState or None, default=0
        Seeds the directions.

    Attributes
    ----------
    directions_ : ndarray of shape (n_projections, channels)
        Unit vectors.
    medians_, deviations_ : ndarray of shape (n_projections,)
        The center and spread of up to 20,000 training pixels along each.

    References
    ----------
    Velasco-Forero and Angulo, "Random projection depth for multivariate mathematical morphology", IEEE Journal of
    Selected Topics in Signal Processing 6(7), 2012.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import DepthOrdering
    >>> image = np.array([[10, 11, 12, 0]])
    >>> DepthOrdering().fit([image]).weights(image)
    array([[ 0.5,  0.5,  1.5, 10.5]])
    """

    n_projections: int = 100
    _: KW_ONLY
    color_space: str | None = "auto"
    random_state: Any = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The outlyingness."""
        yield outlyingness(colors, self.directions_, self.medians_, self.deviations_)

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Draw the directions, and find the training pixels' center and spread along each."""
        pixels = images.sample(_TRAINING_PIXELS)
        directions = check_random_state(self.random_state).standard_normal((self.n_projections, pixels.shape[1]))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        medians, deviations = np.empty((2, len(directions)))
        for batch in gen_batches(len(directions), 100):
            projections = directions[batch] @ pixels.T
            medians[batch] = np.median(projections, axis=1)
            deviations[batch] = np.median(np.abs(projections - medians[batch, None]), axis=1)
        floor = 1e-3 * np.ptp(pixels, axis=0).max() or 1.0  # Where most pixels have one color, the deviation is zero.
        self.directions_, self.medians_, self.deviations_ = directions, medians, np.maximum(deviations, floor)

    def _check_parameters(self, space: Space) -> None:
        check_number("n_projections", self.n_projections, 1, 10_000, integer=True)
