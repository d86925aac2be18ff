"""Valle and Valente's boundary detector."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import Batch, FootprintLike, Pixels, check_choice, check_footprint, load_sample
from ..._base.glossary import documented
from ..._order import ColorOrder, ordered_of
from ...morphology import gradient
from ...ordering import MarginalOrdering, OrderedImage, Ordering, SphericalOrdering
from ...ordering._user import OrderingUser, as_ordered
from ...quantale import AdditiveQuantale
from .._samples import extend
from .detector import Detector, check_thresholds
from .ridges import sharp_crests, smooth_crests


@documented
class BoundaryDetector(OrderingUser, Detector):
    """Find boundaries as the crests of a morphological gradient; no training is needed.

    The gradient is divided by its maximum, thinned to its crests and thresholded with hysteresis. The
    defaults are the best setting of Valle and Valente. A saturated reference color favors the outlines of
    the objects of about that color.

    {parameters}
    ordering : Ordering, optional
        The default is ``SphericalOrdering("white")`` for color. Other images take the flat gradient of each
        channel as it is. An ``OrderedImage`` brings its own.
    footprint : array, optional
        The window of the gradient. The default is the 3×3 square.
    structure : "auto", float, array or None, default="auto"
        Makes the gradient non-flat, so that it ignores small changes; None is flat. "auto" is the paper's
        value for the ordering's algebra: 1.2 (spherical), −5 (additive; −0.05 for a color channel on 0–1)
        or 95 (Witte's). It is flat where there is no algebra, and for channels that are taken as they are,
        whose scale is unknown.
    low_threshold : float, default=0.01
        The share of the greatest gradient down to which a curve is followed.
    high_threshold : float, default=0.2
        The share that a curve must exceed somewhere.

    Attributes
    ----------
    ordering_ : Ordering or None
        The fitted ordering; None stands for the default.

    See Also
    --------
    SupervisedBoundaryDetector : Agrees much better with people, given examples.

    References
    ----------
    M. E. Valle and R. A. Valente, "Mathematical morphology on the spherical CIELab quantale with an application
    in color image boundary detection", Journal of Mathematical Imaging and Vision, 2017. doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.segmentation import BoundaryDetector
    >>> image = np.zeros((6, 8, 3), np.uint8)
    >>> image[:, 4:] = 255, 200, 160
    >>> BoundaryDetector().predict([image])[0][2].astype(int)
    array([0, 0, 0, 1, 0, 0, 0, 0])
    """

    def __init__(
        self,
        ordering: Ordering | None = None,
        *,
        footprint: FootprintLike = None,
        structure: str | ArrayLike | None = "auto",
        low_threshold: float = 0.01,
        high_threshold: float = 0.2,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.ordering = ordering
        self.footprint = footprint
        self.structure = structure
        self.low_threshold = low_threshold
        self.high_threshold = high_threshold
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, samples: Batch, y: Any) -> None:
        self._thresholds()
        super()._fit(samples, y)
        self._transform_one(load_sample(samples[0]))  # Only the ordering's algebra can judge the structure.

    def _default_ordering(self) -> Ordering:
        return SphericalOrdering()

    @property
    def _footprint(self) -> FootprintLike:
        return np.ones((3, 3)) if self.footprint is None else self.footprint

    def _strength(self, image: Any, pixels: Pixels) -> np.ndarray:
        ordering = self._ordering
        if ordering is None and not isinstance(image, OrderedImage):
            ordering = self._default_ordering() if pixels.n_channels in (3, 4) else MarginalOrdering(None)
        image = as_ordered(image, ordering)
        default_structure = _paper_structure(ordered_of(image).order)

        structure: Any = self.structure
        if isinstance(structure, str):
            check_choice("structure", structure, ["auto"])
            structure = default_structure
        strength = Pixels.read(gradient(image, self._footprint, structure=structure)).colors[..., 0]
        strength = extend(strength, pixels.valid)
        # A structure that favors the neighbors gives even a constant image a gradient, the same everywhere.
        return strength / strength.max() if np.ptp(strength) > 1e-9 * strength.max() else np.zeros_like(strength)

    def _crests(self, strength: np.ndarray) -> np.ndarray:
        reach = max(check_footprint(self._footprint, 2).reach)
        if reach <= 1:
            return sharp_crests(strength)
        # A wider window makes terraces, and the edge of each would pass for a crest. Round them off.
        return strength * (smooth_crests(ndimage.gaussian_filter(strength, reach), reach) > 0)

    def _thresholds(self) -> tuple[float, float]:
        return check_thresholds(self.low_threshold, self.high_threshold)


def _paper_structure(order: ColorOrder) -> float | None:
    algebra, space = order.algebra, order.space
    if isinstance(algebra, AdditiveQuantale):
        # The paper's offset is on the 0–100 of L*. On a small scale it would hide every change of the channel.
        if not space.is_srgb:
            return None
        if space.ranges[np.flatnonzero(algebra.direction)[0]] == (0, 1):
            return algebra.default_structure / 100
    return None if algebra is None else algebra.default_structure
