"""What sound cells are like: their means and covariances, and how far from those they stray."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import linalg

from .cells import DEEPEST, Cells, Distances

# Windows are cut short near an edge, and a part's own rim often lies there. So each zone is learned by itself.
_ZONE_OF_DEPTH = np.array([-1, 0, 0, 1, 1, 1, 1, 2, 2, 2])
_N_ZONES = 3

_BORROWED_CELLS = 5  # For each feature, a zone's covariance takes in this many cells' worth of that of all zones.
_RIDGE = 0.01  # The share by which variances are raised, so that nearly equal features do not magnify noise.
_LEAST_DEVIATION = 1e-3  # As a share of a feature's usual size. A drawn or clipped surface may not vary at all.
_LEAST_SPREAD = 0.1  # Of distances, for the same reason.
_FEWEST_CELLS = 50  # From which the distances at one depth are judged.


@dataclass(frozen=True, eq=False)
class Moments:
    """For each zone, the number of cells; and for each of its views, the sums of the features and of their products."""

    counts: np.ndarray
    sums: np.ndarray
    products: np.ndarray

    @classmethod
    def of(cls, cells: Cells, chosen: np.ndarray) -> Self:
        """Of the valid cells among the ``chosen``."""
        zones, (n_views, *_, width) = np.where(chosen, _ZONE_OF_DEPTH[cells.depth], -1), cells.views.shape
        counts = np.bincount(zones[zones >= 0], minlength=_N_ZONES)
        sums, products = np.zeros((_N_ZONES, n_views, width)), np.zeros((_N_ZONES, n_views, width, width))
        for zone in np.flatnonzero(counts):
            for view, features in enumerate(cells.views):
                rows = features[zones == zone].astype(np.float64)
                sums[zone, view], products[zone, view] = rows.sum(axis=0), rows.T @ rows
        return cls(counts, sums, products)

    def __add__(self, other: Self) -> Self:
        if self.sums.shape != other.sums.shape:
            raise ValueError("The images give different numbers of features. Convert them to one kind.")
        return type(self)(self.counts + other.counts, self.sums + other.sums, self.products + other.products)


def total(moments: Iterable[Moments]) -> Moments:
    first, *others = moments
    return sum(others, first)


class Gaussians(NamedTuple):
    """For each zone and view, the features' means, and the matrix that makes them uncorrelated and of variance 1."""

    means: np.ndarray
    whitenings: np.ndarray

    @classmethod
    def learn(cls, moments: Moments) -> Self:
        means, whitenings = np.empty(moments.sums.shape, np.float32), np.empty(moments.products.shape, np.float32)
        for view in range(len(means[0])):
            sums, products = moments.sums[:, view], moments.products[:, view]
            overall = _mean_and_covariance(moments.counts.sum(), sums.sum(axis=0), products.sum(axis=0))
            least_variance = (_LEAST_DEVIATION * (np.abs(overall[0]) + np.abs(overall[0]).mean())) ** 2 + 1e-12
            for zone, count in enumerate(moments.counts):
                mean, covariance = _mean_and_covariance(count, sums[zone], products[zone]) if count else overall
                own_share = count / (count + _BORROWED_CELLS * len(mean))
                covariance = own_share * covariance + (1 - own_share) * overall[1]
                covariance += np.diag(_RIDGE * np.diag(covariance) + least_variance)
                means[zone, view] = mean
                whitenings[zone, view] = linalg.solve_triangular(linalg.cholesky(covariance), np.eye(len(mean)))
        return cls(means, whitenings)

    def distances(self, cells: Cells) -> np.ndarray:
        """Each cell's Mahalanobis distance in each view, on a last axis; 0 where it is missing."""
        if cells.views.shape[-1] != self.means.shape[-1]:
            raise ValueError("An image gives other features than the sound samples did. Convert it to their kind.")
        zones, out = _ZONE_OF_DEPTH[cells.depth], np.zeros((*cells.depth.shape, len(cells.views)), np.float32)
        for zone in range(_N_ZONES):
            inside = zones == zone
            for view, features in enumerate(cells.views):
                whitened = (features[inside] - self.means[zone, view]) @ self.whitenings[zone, view]
                out[inside, view] = np.sqrt(np.einsum("ij,ij->i", whitened, whitened))
        return out


class Strays(NamedTuple):
    """For each depth and view, the median distance of sound cells, and how far above it a twentieth of them lie."""

    medians: np.ndarray
    spreads: np.ndarray

    @classmethod
    def learn(cls, images: Sequence[Distances]) -> Self:
        values = np.concatenate([each.values[each.depth > 0] for each in images])
        depth_of = np.concatenate([each.depth[each.depth > 0] for each in images])
        rows = [np.quantile(values, [0.5, 0.95], axis=0)]
        for depth in range(1, DEEPEST + 1):
            chosen = values[depth_of == depth]
            rows.append(np.quantile(chosen, [0.5, 0.95], axis=0) if len(chosen) >= _FEWEST_CELLS else rows[-1])
        medians, highs = np.moveaxis(np.array(rows, np.float32), 1, 0)
        return cls(medians.copy(), np.maximum(highs - medians, np.float32(_LEAST_SPREAD)))

    def oddness(self, distances: Distances) -> np.ndarray:
        """A number for each cell: about 2 if it is usual, 3 for one in twenty sound ones, and 0 if it is missing."""
        spreads_above_median = (distances.values - self.medians[distances.depth]) / self.spreads[distances.depth]
        return np.maximum(2 + spreads_above_median.mean(axis=-1), 0) * (distances.depth > 0)


def _mean_and_covariance(count: int, sums: np.ndarray, products: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    mean = sums / count
    return mean, products / count - np.outer(mean, mean)
