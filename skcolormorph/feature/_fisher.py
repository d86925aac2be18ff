"""The arithmetic of Fisher's discriminant: classes as ellipsoids of one shape, with samples left out in turn."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax
from sklearn.metrics.pairwise import euclidean_distances

from ._training import Training

_SHRINKAGE = 0.3
# The limit is lowered if it would reject more than this share of unknown samples, to allow for changed conditions.
_MOST_UNKNOWN_REJECTED = 0.9
_TINY = 1e-9  # Keeps squared distances above their rounding noise, and their logarithms finite.


class Ellipsoids(NamedTuple):
    """Mahalanobis distances to the classes' means. Its size grows with the lesser of samples and features."""

    mean: np.ndarray
    weights: np.ndarray
    axes: np.ndarray
    centers: np.ndarray
    reaches: np.ndarray  # For each class, the usual squared distance of its samples.
    log_priors: np.ndarray
    sharpness: float
    limit: float

    def distances(self, features: np.ndarray) -> np.ndarray:
        """Each sample's squared distance to each class."""
        points = _whiten((features - self.mean) * self.weights, self.axes)
        return np.maximum(euclidean_distances(points, self.centers, squared=True), _TINY)

    def log_probabilities(self, distances: np.ndarray) -> np.ndarray:
        """As under Student's t, only ratios count: a sample that is far from every class is unsure of the nearest."""
        return log_softmax(self.log_priors - self.sharpness * np.log(distances), axis=1)

    def familiarity(self, distances: np.ndarray) -> np.ndarray:
        """Positive for a sample near one class, compared both with that class's reach and with the next class."""
        nearest, second_nearest = np.partition(distances, 1, axis=1)[:, :2].T
        return np.log(self.reaches[distances.argmin(axis=1)] / nearest * second_nearest / nearest) - self.limit


def fit_ellipsoids(
    features: np.ndarray, training: Training, changes: np.ndarray | None, log_priors: np.ndarray, rejection: float
) -> tuple[Ellipsoids, np.ndarray]:
    """The ellipsoids, and the distances that each sample has when left out.

    They are stretched along any ``changes``, which are ``(samples, copies, features)``.
    """
    labels, root_weights = training.labels, np.sqrt(training.weights)[:, None]
    if changes is not None:
        changes, copy_weights = changes.reshape(-1, features.shape[1]), training.weights.repeat(changes.shape[1])
    mean_square_change = None if changes is None else np.average(changes**2, axis=0, weights=copy_weights)
    mean, weights = training.mean(features), feature_weights(features, training, mean_square_change)
    points = (features - mean) * weights
    centers = training.class_means(points)
    residuals = points - centers[labels]
    rows = residuals * root_weights
    if changes is not None:
        moves = changes * weights
        squares = np.vecdot(moves, moves) + 1e-12
        # A mild change tells its direction as well as a violent one does, so they get about one length.
        shares = len(features) / len(moves) / (squares / squares.mean() + 0.1)
        rows = np.vstack([rows, moves * np.sqrt(shares * copy_weights)[:, None]])
    ridge = _SHRINKAGE * max(np.vecdot(rows, rows).sum() / len(features), 1e-4)

    is_wide = len(rows) < rows.shape[1]
    scatters, vectors = np.linalg.eigh(rows @ rows.T if is_wide else rows.T @ rows)
    kept = scatters > 1e-3 * ridge
    scatters, vectors = scatters[kept], vectors[:, kept]
    directions = rows.T @ vectors / np.sqrt(scatters) if is_wide else vectors
    axes = directions * np.sqrt(1 - np.sqrt(ridge / (scatters + ridge)))
    centers, residuals = (_whiten(each, axes) / np.sqrt(ridge) for each in (centers, residuals))
    left_out = np.maximum(distances_left_out(residuals, centers, training), _TINY)
    if not (counted := training.can_be_left_out).any():  # Then a class is taken to reach about half way to the next.
        left_out[np.arange(len(labels)), labels] = np.median(np.sort(left_out)[:, 1]) / 4
        counted = ~counted

    # Two samples of the usual distance join each class, which steadies the reach of a small one.
    log_distances, tested = np.log(left_out[counted, labels[counted]]), training[counted]
    sums, sizes = (np.bincount(tested.labels, each * tested.weights, len(centers)) for each in (log_distances, 1))
    reaches = np.exp((sums + 2 * tested.mean(log_distances)) / (sizes + 2))
    sharpness = 0.0 if changes is None else calibrate(-np.log(left_out[counted]), log_priors, tested)[0]
    model = Ellipsoids(mean, weights / np.sqrt(ridge), axes, centers, reaches, log_priors, sharpness, 0.0)
    limit = tested.quantile(model.familiarity(left_out[counted]), rejection)
    if len(centers) > 2:  # Without its own class, a sample stands for an unknown one.
        to_other_classes = np.where(np.arange(len(centers)) == labels[:, None], np.inf, left_out)
        limit = min(limit, np.quantile(model.familiarity(to_other_classes), _MOST_UNKNOWN_REJECTED))
    return model._replace(limit=limit), left_out


def _whiten(points: np.ndarray, axes: np.ndarray) -> np.ndarray:
    return points - points @ axes @ axes.T


def feature_weights(
    features: np.ndarray, training: Training, mean_square_change: np.ndarray | None = None
) -> np.ndarray:
    """Factors that give each feature one spread within the classes, and make squared distances average 1."""
    total, means = training.variance(features), training.class_means(features)
    scatter = ((features - means[training.labels]) ** 2 * training.weights[:, None]).sum(axis=0)
    # The total variance counts as one more observation, which steadies the estimate for small classes.
    within = (scatter + total) / (len(features) - len(means) + 1)
    if mean_square_change is not None:
        # Real changes are of more kinds than any copies show, so a fragile feature loses more than its share.
        fragility = np.divide(mean_square_change, within, out=np.zeros_like(total), where=within > 0)
        within *= (1 + fragility) ** 2
    varies = np.ptp(features, axis=0) > 1e-12 * np.abs(features.mean(axis=0))
    precision = np.divide(1, within, out=np.zeros_like(within), where=varies)
    return np.sqrt(precision / (2 * total @ precision or 1))


def distances_left_out(residuals: np.ndarray, centers: np.ndarray, training: Training) -> np.ndarray:
    """Each sample's squared Mahalanobis distance to each class, had it, or its group, been left out of training.

    The arguments are whitened, and a residual runs from a sample's class center to it.
    """
    if training.groups is None:
        return _without_each_sample(residuals, centers, training)
    distances, totals = np.empty((len(residuals), len(centers))), training.class_totals
    class_sizes, by_group = np.bincount(training.labels), np.argsort(training.groups, kind="stable")
    for rows in np.split(by_group, np.flatnonzero(np.diff(training.groups[by_group])) + 1):
        labels, weights = training.labels[rows], training.weights[rows]
        moved_centers, lost_rows = centers.copy(), [residuals[rows] * np.sqrt(weights)[:, None]]
        for label, count in zip(*np.unique(labels, return_counts=True), strict=True):
            if count < class_sizes[label]:  # A class that lies within the group keeps its center.
                in_class = weights * (labels == label)
                pull, remaining = in_class @ residuals[rows], max(totals[label] - in_class.sum(), 1e-12)
                moved_centers[label] -= pull / remaining
                lost_rows.append(pull[None] / np.sqrt(remaining))
        points = residuals[rows] + centers[labels]
        distances[rows] = _distances_after_loss(points, moved_centers, np.vstack(lost_rows))
    return distances


def _distances_after_loss(points: np.ndarray, centers: np.ndarray, lost: np.ndarray) -> np.ndarray:
    """Squared distances under the scatter I − UᵀU, where U is the ``lost`` rows.

    By Woodbury's identity its inverse is I + Uᵀ (I − UUᵀ)⁻¹ U.
    """
    if len(lost) > lost.shape[1]:
        lost = np.asarray(np.linalg.qr(lost, mode="r"))  # Fewer rows with the same UᵀU.
    losses, vectors = np.linalg.eigh(lost @ lost.T)
    axes = lost.T @ (vectors / np.sqrt(np.maximum(1 - losses, 1e-12)))
    return euclidean_distances(*(np.hstack([each, each @ axes]) for each in (points, centers)), squared=True)


def _without_each_sample(residuals: np.ndarray, centers: np.ndarray, training: Training) -> np.ndarray:
    """The case of groups of one, for all samples at once.

    Without a sample of weight w and residual r, its class of weight n moves away, to n/(n − w) · r, and the scatter
    loses w · n/(n − w) · r rᵀ (Sherman–Morrison).
    """
    labels, weights = training.labels, training.weights[:, None]
    totals = training.class_totals[labels, None]
    own = np.arange(len(labels)), labels  # Indexes each sample's own class.
    stretch = np.where(training.can_be_left_out[:, None], totals / np.maximum(totals - weights, 1e-12), 1)
    leverage, along = np.vecdot(residuals, residuals)[:, None], residuals @ centers.T
    gram = centers @ centers.T
    between_centers = gram.diagonal()[labels, None] + gram.diagonal() - 2 * gram[labels]
    towards = along[own][:, None] - along
    squares, projections = leverage + 2 * towards + between_centers, leverage + towards
    squares[own], projections[own] = (stretch**2 * leverage)[:, 0], (stretch * leverage)[:, 0]
    loss = weights * stretch
    return squares + loss * projections**2 / np.maximum(1 - loss * leverage, 1e-12)


def calibrate(scores: np.ndarray, log_priors: np.ndarray, training: Training) -> tuple[float, float]:
    """The factor that makes held-out scores the best log-odds, and the log loss that remains.

    As in Platt's method the targets fall short of certainty, so the factor is finite without any mistake.
    """
    scores = scores - scores.max(axis=1, keepdims=True)
    unit = -np.median(np.partition(scores, -2, axis=1)[:, -2]) or 1.0
    doubt = 1 / (len(scores) + 2)
    own = np.arange(len(scores)), training.labels
    rivals = scores.copy()
    rivals[own] = -np.inf
    rival = (own[0], rivals.argmax(axis=1))

    def loss(log_factor: float) -> float:
        log_probabilities = log_softmax(np.exp(log_factor) / unit * scores + log_priors, axis=1)
        return -float(training.mean((1 - doubt) * log_probabilities[own] + doubt * log_probabilities[rival]))

    best = minimize_scalar(loss, bounds=(-2, 7), method="bounded")
    return np.exp(best.x) / unit, best.fun
