"""Smoothing and measuring on pixels that need not be square, and of which some may be missing."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy import ndimage

_WIDEST_GAUSSIAN = 4  # Beyond this σ, three boxes are faster.
_THIN = 1.25  # In radii. A thinner slice of a ball is more like a disk.


@dataclass(frozen=True, eq=False)
class Grid:
    """Which pixels are ``valid``, and the ``steps`` between them along each axis. The least step is the unit.

    A stack that is thinner than its objects has a ``thin_axis``. Their sizes and shapes are then measured across it.
    """

    valid: np.ndarray
    steps: np.ndarray
    thin_axis: int | None = None

    def for_objects_of(self, radius: float) -> Self:
        """This grid, knowing whether it is thinner than objects of that radius."""
        extents = self._lengths * self.steps
        is_thin = len(extents) == 3 and extents.min() < _THIN * radius
        return replace(self, thin_axis=int(extents.argmin()) if is_thin else None)

    def smooth(self, values: np.ndarray, sigma: float) -> np.ndarray:
        """A Gaussian mean of the valid pixels, or nearly that."""
        sigmas = np.minimum(sigma / self.steps, 1e4)
        if sigma <= _WIDEST_GAUSSIAN:
            return self._mean(values, partial(ndimage.gaussian_filter, sigma=sigmas, mode="constant", truncate=3), 1)
        return self._mean(values, partial(ndimage.uniform_filter, size=2 * sigmas.astype(int) + 1, mode="constant"), 3)

    def _mean(self, values: np.ndarray, blur: Callable[[np.ndarray], np.ndarray], repeats: int) -> np.ndarray:
        weights = self.valid / np.maximum(blur(self.valid.astype(np.float32)), np.float32(1e-12))
        values = values.astype(np.float32) * self.valid
        for _ in range(repeats):
            values = blur(values) * weights
        return values

    def depths(self, mask: np.ndarray) -> np.ndarray:
        """How far each pixel of a mask lies from the valid pixels outside it. There must be some."""
        return ndimage.distance_transform_edt(mask | ~self.valid, self.steps).astype(np.float32) * mask

    @cached_property
    def rim(self) -> np.ndarray:
        """The pixels that are missing, or beside the border or a missing pixel."""
        return ~ndimage.binary_erosion(self.valid)

    def moments(self, labels: np.ndarray, n_labels: int) -> np.ndarray:
        """For each label, the sum of v vᵀ over its pixels, where v is 1 and then the coordinates. They add up."""
        places = np.nonzero(labels)
        owners = labels[places]
        # Measured from the first valid pixel, the sums do not depend on a rim of missing ones.
        origin = np.unravel_index(self.valid.argmax(), labels.shape)
        terms = [np.ones(len(owners))]
        terms += [(places[axis] - origin[axis]) * self.steps[axis] for axis in self._wide_axes]
        sums = np.empty((n_labels, len(terms), len(terms)))
        for i, j in zip(*np.triu_indices(len(terms)), strict=True):
            sums[:, i, j] = sums[:, j, i] = np.bincount(owners, terms[i] * terms[j], n_labels)
        return sums

    def radii(self, n_pixels: np.ndarray) -> np.ndarray:
        """The radius of a disk or ball of so many pixels."""
        ndim, n_planes = len(self._wide_axes), 1 if self.thin_axis is None else self._lengths[self.thin_axis]
        unit_ball = math.pi ** (ndim / 2) / math.gamma(ndim / 2 + 1)
        return (n_pixels / n_planes * self.steps[self._wide_axes].prod() / unit_ball) ** (1 / ndim)

    def ellipses(self, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The share of the ellipse of the same moments that each shape fills, and the log of its length by its width.

        No shape fills more of it than the ellipse itself does.
        """
        ndim, n_pixels = len(self._wide_axes), np.maximum(moments[:, 0, 0], 1)
        centers = moments[:, 0, 1:] / n_pixels[:, None]
        covariances = moments[:, 1:, 1:] / n_pixels[:, None, None] - centers[:, :, None] * centers[:, None]
        variances = np.linalg.eigvalsh(covariances + np.diag(self.steps[self._wide_axes] ** 2 / 12)).clip(min=1e-3)
        half_axes = np.sqrt((ndim + 2) * variances)
        fullness = self.radii(n_pixels) ** ndim / half_axes.prod(axis=1)
        return np.minimum(fullness, 1), np.log(half_axes[:, -1] / half_axes[:, 0])

    @property
    def _wide_axes(self) -> list[int]:
        return [axis for axis in range(self.valid.ndim) if axis != self.thin_axis]

    @cached_property
    def _lengths(self) -> np.ndarray:
        """Along each axis, the number of slices that have a valid pixel."""
        axes = set(range(self.valid.ndim))
        return np.array([self.valid.any(axis=tuple(axes - {axis})).sum() for axis in sorted(axes)])


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order], dtype=float)
    return float(values[order[np.searchsorted(running, running[-1] / 2)]])


def greatest(groups: np.ndarray, values: np.ndarray, n_groups: int) -> np.ndarray:
    """The greatest value of each group, or 0."""
    result = np.zeros(n_groups, values.dtype)
    np.maximum.at(result, groups, values)
    return result
