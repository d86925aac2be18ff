"""Angulo's ordering by distance to a reference color."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Batch, check_choice
from ..color import delta_e, parse_color
from ..color._difference import DELTA_E, delta_e_name
from ..color._spaces import Space
from ._base import Ordering

_TIES = {"lab": [(0, 1), (1, -1), (2, 1)], "rgb": [(1, 1), (0, 1), (2, 1)]}  # Angulo's channels and signs.


class ReferenceOrdering(Ordering):
    """The color nearer to a reference is the greater.

    Dilation spreads whatever is close to the reference, and erosion removes it.

    Parameters
    ----------
    reference : str or array, default="white"
        A CSS name, a hex string, three integers on 0–255 or three floats on 0–1. With ``color_space=None``,
        a vector in the image's own units.
    color_space : str or None, default="lab"
        Where distances are measured. In the polar spaces hue is the angle of a cylinder whose radius is
        the saturation, so 359° is near 1°, and hue counts for little near gray.
    metric : {"euclidean", "mahalanobis", "cie76", "cie94", "ciede2000", "cmc", "din99"}, default="euclidean"
        "mahalanobis" learns the covariance of the training pixels. The others are ΔE formulas.

    Attributes
    ----------
    covariance_ : ndarray of shape (channels, channels)
        The covariance of the training pixels, for "mahalanobis".

    Examples
    --------
    >>> from skcolormorph import ReferenceOrdering
    >>> ReferenceOrdering("red").weights([[[255, 0, 0], [255, 165, 0], [0, 0, 255]]]).round()
    array([[  0.,  61., 176.]])
    """

    _weight_sign = -1

    def __init__(
        self, reference: str | ArrayLike = "white", *, color_space: str | None = "lab", metric: str = "euclidean"
    ) -> None:
        self.reference = reference
        self.color_space = color_space
        self.metric = metric

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Nearness; then L*, −a*, b*, or G, R, B, or lightness and saturation."""
        space = self._space(colors.shape[1])
        yield -self._distance(colors, locate(self.reference, space)[None], space)
        for channel, sign in _TIES.get(space.name, [(channel, 1) for channel in space.cascade[:2]]):
            yield sign * colors[:, channel]

    def _distance(self, colors: np.ndarray, reference: np.ndarray, space: Space) -> np.ndarray:
        if delta_e_name(self.metric):
            return delta_e(space.to_lab(reference), space.to_lab(colors), self.metric)
        offsets = _cartesian(colors, space) - _cartesian(reference, space)
        if self.metric == "mahalanobis":
            variances, axes = np.linalg.eigh(self.covariance_)
            floor = 1e-6 * variances.max() if variances.max() > 0 else 1  # Gray images have no chromatic variance.
            offsets = offsets @ (axes / np.sqrt(np.maximum(variances, floor)))
        return np.sqrt(np.einsum("nc,nc->n", offsets, offsets))

    def _check_parameters(self, space: Space) -> None:
        locate(self.reference, space)
        if not delta_e_name(self.metric):
            check_choice("metric", self.metric, ["euclidean", "mahalanobis", *DELTA_E])
        elif not space.is_srgb:
            raise ValueError(f"metric={self.metric!r} compares sRGB colors. Use 'euclidean', or color_space='lab'.")

    def _needs_fit(self) -> bool:
        return self.metric == "mahalanobis"

    def _learn(self, samples: Batch, y: Any) -> None:
        origin, pixels, sums, products = None, 0, 0.0, 0.0
        for colors, counts in self._censuses(samples):
            points = _cartesian(colors, self._space(colors.shape[1]))
            origin = points[0] if origin is None else origin  # Moments about a point of the data do not cancel.
            points = points - origin
            pixels, sums, products = (
                pixels + counts.sum(),
                sums + counts @ points,
                products + (points.T * counts) @ points,
            )
        self.covariance_ = products / pixels - np.outer(sums, sums) / float(pixels) ** 2


def locate(reference: str | ArrayLike, space: Space) -> np.ndarray:
    """The coordinates of a reference color."""
    if space.is_srgb:
        return space.encode(parse_color(reference))
    vector, count = np.asarray(reference), len(space.channels)
    if vector.dtype.kind not in "iuf" or vector.shape not in [(), (count,)] or not np.isfinite(vector).all():
        raise ValueError(
            f"With color_space=None the reference is a vector in the image's own units, not {reference!r}. "
            f"Give {count} numbers, such as one of its pixels."
        )
    return np.broadcast_to(vector.astype(np.float64), count)


def _cartesian(colors: np.ndarray, space: Space) -> np.ndarray:
    if space.hue is None:
        return colors
    height, radius, hue = (colors[:, channel] for channel in space.cascade)
    return np.column_stack([height, radius * np.cos(np.radians(hue)), radius * np.sin(np.radians(hue))])
