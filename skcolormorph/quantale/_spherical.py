"""Valle and Valente's spherical quantale."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._base import Quantale


class SphericalQuantale(Quantale):
    """Colors in spherical coordinates about a reference, which is the greatest.

    An element is (ρ, φ, θ): the distance to the reference, the elevation along the first channel, and the
    azimuth. More channels add elevations (Remark 5); one or two leave only the azimuth. The product
    multiplies radii and keeps the lesser angles, where x ≺ y if ``|x| < |y|``, or ``x = -y < 0``.

    Parameters
    ----------
    reference : array of shape (channels,)
        The center, in the coordinates of the colors.

    References
    ----------
    Valle and Valente, "Mathematical morphology on the spherical CIELab quantale with an application in color image
    boundary detection", Journal of Mathematical Imaging and Vision, 2017, equations 27 to 32.
    doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.color import convert
    >>> from skcolormorph.quantale import SphericalQuantale
    >>> about_red = SphericalQuantale(convert([255, 0, 0], "lab"))
    >>> yellow = about_red.embed(convert([255, 255, 0], "lab"))
    >>> about_red.residuum(yellow, [1.2, np.pi / 2, np.pi]).round(1)
    array([95. ,  0.4,  2.9])
    """

    default_structure = 1.2

    def __init__(self, reference: ArrayLike) -> None:
        self.reference = np.atleast_1d(np.asarray(reference, dtype=np.float64))
        self.identity = np.array([1, *[np.pi / 2] * (len(self.reference) - 2), np.pi])

    def embed(self, coordinates: ArrayLike) -> np.ndarray:
        """The spherical coordinates of colors, by (24)."""
        axes = [channel - center + 0.0 for channel, center in zip(_split(coordinates), self.reference, strict=True)]
        *heights, x, y = axes if len(axes) > 1 else [axes[0], np.zeros_like(axes[0])]
        angles = [np.arctan2(y, x)]
        squares = x * x + y * y
        for height in reversed(heights):
            angles.append(np.arctan2(height, np.sqrt(squares)))
            squares = squares + height * height
        return _join([np.sqrt(squares), *reversed(angles)])

    def project(self, elements: ArrayLike) -> np.ndarray:
        """The colors at these spherical coordinates."""
        radius, *elevations, azimuth = _split(elements)
        axes = []
        for elevation in elevations:
            axes.append(radius * np.sin(elevation))
            radius = radius * np.cos(elevation)
        axes += [radius * np.cos(azimuth), radius * np.sin(azimuth)]
        return _join(axes[: len(self.reference)]) + self.reference

    def criteria(self, elements: ArrayLike) -> Iterator[np.ndarray]:
        """The cascade (25): the nearer element is the greater, then the one with the greater angles."""
        radius, *angles = _split(elements)
        yield -radius
        for angle in angles:
            yield np.abs(angle)
            yield angle

    def product(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """The product (27), in which an infinite radius absorbs even zero."""
        (radius, *angles), (factor, *limits) = _split(elements), _split(value)
        with np.errstate(invalid="ignore"):
            radius = np.where(np.isinf(radius) | np.isinf(factor), np.inf, radius * factor)
        return _join([radius, *(np.where(_precedes(x, y), x, y) for x, y in zip(angles, limits, strict=True))])

    def residuum(self, elements: ArrayLike, value: ArrayLike) -> np.ndarray:
        """The residuum (29) to (32)."""
        (radius, *angles), (factor, *limits) = _split(elements), _split(value)
        with np.errstate(invalid="ignore", divide="ignore"):
            radius = np.where(np.isinf(factor) | (radius == 0), 0.0, radius / factor)
        pairs = zip(angles, limits, self.identity[1:], strict=True)
        return _join([radius, *(np.where(_precedes(x, y), top, y) for y, x, top in pairs)])

    def _check_values(self, values: np.ndarray) -> None:
        if not (np.isfinite(values[:, 0]) & (values[:, 0] > 0)).all():
            raise ValueError("A spherical structure's radial factor must be positive and finite. Try 1.2; 1 is flat.")
        super()._check_values(values)


def radius(coordinates: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """The distance to the reference, which equals the first component of `embed` to the last bit."""
    squares = [(channel - center) ** 2 for channel, center in zip(_split(coordinates), reference, strict=True)]
    return np.sqrt(sum(reversed(squares)))


def _precedes(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """x ⪯ y, by (26)."""
    return (np.abs(x) < np.abs(y)) | ((np.abs(x) == np.abs(y)) & (x <= y))


def _split(vectors: ArrayLike) -> np.ndarray:
    return np.moveaxis(np.asarray(vectors, dtype=np.float64), -1, 0)


def _join(components: list[np.ndarray]) -> np.ndarray:
    return np.moveaxis(np.array(components), 0, -1)
