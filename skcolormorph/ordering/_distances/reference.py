"""Angulo's ordering by distance to a reference color."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..._base import check_choice, check_number
from ...color import delta_e, parse_color
from ...color._difference import DELTA_E, delta_e_name
from ...color._formulas import lch_from_lab
from ...color._spaces import Space
from .._cascades.cascade import ScaledOrdering
from .._learned.census import Census, TrainingImages

# Angulo's tie-breakers: each is a channel, with 1 if its higher value is the greater and −1 if its lower is.
_TIES = {"lab": [(0, 1), (1, -1), (2, 1)], "rgb": [(1, 1), (0, 1), (2, 1)]}


@dataclass(eq=False, repr=False)
class ReferenceOrdering(ScaledOrdering):
    """The color nearer to a reference is the greater.

    Dilation spreads whatever is close to the reference, and erosion removes it. All other colors are ranked too, so
    the whole picture changes. To leave those alone, use :class:`SelectiveOrdering`.

    Parameters
    ----------
    reference : str or array, default="white"
        A CSS name, a hex string, three integers on 0–255 or three floats on 0–1. With ``color_space=None``,
        a vector in the image's own units. "mean" is each image's own mean color: erosion then spreads whatever
        stands out from that image, and dilation its ground.
    alpha : float, optional
        Compare distances in steps of so many levels, of which 255 span black to white. Within a step lightness
        decides, so the larger α is, the more the order is like a gray one.
    color_space : str or None, default="lab"
        Where distances are measured. In the polar spaces hue is the angle of a cylinder whose radius is
        the saturation, so 359° is near 1°, and hue counts for little near gray.
    metric : {"euclidean", "mahalanobis", "cie76", "cie94", "ciede2000", "cmc", "din99"}, default="euclidean"
        "mahalanobis" learns the covariance of the training pixels. The others are ΔE formulas.

    Attributes
    ----------
    covariance_ : ndarray of shape (channels, channels)
        The covariance of the training pixels, for "mahalanobis".

    References
    ----------
    Angulo, "Morphological colour operators in totally ordered lattices based on distances", 2007.

    Valle and Valente, "Mathematical morphology on the spherical CIELab quantale with an application in color image
    boundary detection", Journal of Mathematical Imaging and Vision, 2017, equation 21. doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> from skcolormorph import ReferenceOrdering
    >>> ReferenceOrdering("red").weights([[[255, 0, 0], [255, 165, 0], [0, 0, 255]]]).round()
    array([[  0.,  61., 176.]])
    """

    reference: str | ArrayLike = "white"
    _: KW_ONLY
    alpha: float | None = None
    color_space: str | None = "lab"
    metric: str = "euclidean"

    _weight_sign = -1
    _centre = None  # In the copy that serves one image, the coordinates of its mean.

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Nearness, in steps if asked; L*, −a*, b*, or G, R, B, or lightness and saturation; and nearness exactly."""
        space = self._space(colors.shape[1])
        if self._per_image():
            raise ValueError(
                "The reference 'mean' depends on the image, so colors alone have no criteria. Use order()."
            )
        centre = locate(self.reference, space) if self._centre is None else self._centre
        nearness = -self._distance(colors, centre[None], space)
        yield nearness if self.alpha is None else np.ceil(nearness / self._step(space) - 1e-9)
        for channel, sign in _TIES.get(space.name, [(channel, 1) for channel in space.cascade[:2]]):
            yield sign * colors[:, channel]
        if self.alpha is not None:
            yield nearness

    @property
    def learns(self) -> bool:
        """Whether the metric is learned, or α needs the range of channels that are taken as they are."""
        return self.metric == "mahalanobis" or (self.alpha is not None and self.color_space in (None, "auto"))

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """The channels' ranges and covariance, where they are needed."""
        if self.alpha is not None:
            self._learn_ranges(images)
        if self.metric != "mahalanobis":
            return
        origin, n_pixels, sums, products = None, 0, 0.0, 0.0
        for colors, counts in images:
            points = _cartesian(colors, self._space(colors.shape[1]))
            origin = points[0] if origin is None else origin  # Moments about a point of the data do not cancel.
            points = points - origin
            n_pixels, sums = n_pixels + counts.sum(), sums + counts @ points
            products = products + (points.T * counts) @ points
        self.covariance_ = products / n_pixels - np.outer(sums, sums) / float(n_pixels) ** 2

    def _step(self, space: Space) -> float:
        black, white = space.encode(np.array([[0.0], [1.0]])) if space.is_srgb else self._ranges(space).T
        return float(self._distance(white[None], black[None], space)[0] * self.alpha / 255)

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
        if not self._is_mean():
            locate(self.reference, space)
        if self.alpha is not None:
            check_number("alpha", self.alpha, 0, above=True)
        if not delta_e_name(self.metric):
            check_choice("metric", self.metric, ["euclidean", "mahalanobis", *DELTA_E])
        elif not space.is_srgb:
            raise ValueError(f"metric={self.metric!r} compares sRGB colors. Use 'euclidean', or color_space='lab'.")

    def _is_mean(self) -> bool:
        return isinstance(self.reference, str) and self.reference == "mean"

    def _per_image(self) -> bool:
        return self._is_mean() and self._centre is None

    def _for_images(self, images: TrainingImages) -> Self:
        space = self._space(images.read(0).n_channels)
        centred = object.__new__(type(self))
        centred.__dict__.update(vars(self), _centre=_mean(images.tallies(), space))
        return centred


def _mean(censuses: Iterable[Census], space: Space) -> np.ndarray:
    """The coordinates of the mean color. sRGB is summed in integers, so the order of the colors does not matter."""
    n_pixels, sums = 0, 0
    for colors, counts in censuses:
        points = _cartesian(colors, space)
        points = np.rint(points * 2**20).astype(np.int64) if space.is_srgb else points
        n_pixels, sums = n_pixels + counts.sum(), sums + np.einsum("n,nc->c", counts, points)
    mean = np.asarray(sums / n_pixels / (2**20 if space.is_srgb else 1))
    if space.hue is not None:
        mean[[*space.cascade]] = lch_from_lab(mean[None])[0]
    return mean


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
