"""A classifier for many correlated features and few samples."""

from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils import gen_batches
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._base import check_choice, check_number

_GAMMAS = (0.3, 1.0, 3.0)
_WORTH = 0.9  # Leaving one out flatters narrow kernels where samples have twins, such as tiles of one leaf.


class _Solution(NamedTuple):
    gamma: float
    loss: float
    dual_coef: np.ndarray
    intercept: np.ndarray


class KernelDiscriminant(ClassifierMixin, BaseEstimator):
    """Fisher's discriminant analysis with a Gaussian kernel, and calibrated probabilities.

    With a few samples a class it acts as shrunk linear discriminant analysis, and with many it bends around
    classes that have several looks. Features are scaled by their spread within the classes. Probabilities
    are calibrated on leave-one-out predictions, which have a closed form, so no class is too small.

    Parameters
    ----------
    gamma : float or "auto", default="auto"
        The kernel is exp(−gamma · d² / m), where m is the mean of d² between training samples. Near 0
        the classifier is linear. "auto" starts from 0.3, and goes on to 1 and to 3 as long as each step
        lowers the leave-one-out log loss by a tenth.
    shrinkage : float, default=0.04
        What is added to the diagonal of the within-class scatter, as a share of its trace per sample.
    max_landmarks : int, default=2000
        The most training samples that are kept as the kernel's centers (Nyström's method). They bound the
        model's size, and keep the time of ``fit`` linear in the number of samples.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels.
    gamma_ : float
        The kernel's gamma.
    n_features_in_ : int
        The number of features seen in ``fit``.

    Examples
    --------
    >>> from skcolormorph.feature import KernelDiscriminant
    >>> model = KernelDiscriminant().fit([[0], [1], [5], [6], [10], [11]], list("aabbaa"))
    >>> model.predict([[0.5], [5.5], [10.5]]).tolist()
    ['a', 'b', 'a']
    """

    def __init__(
        self, *, gamma: float | Literal["auto"] = "auto", shrinkage: float = 0.04, max_landmarks: int = 2000
    ) -> None:
        self.gamma = gamma
        self.shrinkage = shrinkage
        self.max_landmarks = max_landmarks

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn the classes.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.
        y : array of shape (n_samples,)
            The labels.

        Returns
        -------
        self
            The fitted classifier.
        """
        if isinstance(self.gamma, str):
            check_choice("gamma", self.gamma, ["auto"])
        else:
            check_number("gamma", self.gamma, 0, above=True)
        check_number("shrinkage", self.shrinkage, 0, above=True)
        check_number("max_landmarks", self.max_landmarks, 1, integer=True)
        features, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        classes, labels = np.unique(labels, return_inverse=True)
        if len(classes) < 2:
            raise ValueError(f"There is only one class, {classes.tolist()[0]!r}. Add samples of another.")
        self.classes_ = classes
        self._learn_kernel(features, labels)

        first, *narrower = _GAMMAS if self.gamma == "auto" else (self.gamma,)
        best = self._solve(features, labels, first)
        for gamma in narrower:
            solution = self._solve(features, labels, gamma)
            if solution.loss >= _WORTH * best.loss:
                break
            best = solution
        self.gamma_, self.dual_coef_, self.intercept_ = best.gamma, best.dual_coef, best.intercept
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """The probability of each class.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.

        Returns
        -------
        ndarray of shape (n_samples, n_classes)
            Columns are in the order of ``classes_``.
        """
        check_is_fitted(self)
        features = validate_data(self, X, dtype=np.float64, reset=False)
        batches = gen_batches(len(features), 1024)
        scores = [self._kernel(features[rows], self.gamma_) @ self.dual_coef_ for rows in batches]
        return softmax(np.concatenate(scores) + self.intercept_, axis=1)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The most probable class.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.

        Returns
        -------
        ndarray of shape (n_samples,)
            The labels.
        """
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def _learn_kernel(self, features: np.ndarray, labels: np.ndarray) -> None:
        """Choose each feature's weight, such that squared distances average 1, and the landmarks."""
        self.mean_, total = features.mean(axis=0), features.var(axis=0)
        means = _class_means(features, labels)
        # The total variance counts as one more observation, which steadies the estimate for small classes.
        within = (((features - means[labels]) ** 2).sum(axis=0) + total) / (len(features) - len(means) + 1)
        varies = np.ptp(features, axis=0) > 1e-12 * np.abs(self.mean_)
        precision = np.divide(1, within, out=np.zeros_like(within), where=varies)
        self.weights_ = np.sqrt(precision / (2 * total @ precision or 1))

        # Classes take turns, so that a small one keeps its landmarks.
        shuffled = np.random.default_rng(0).permutation(len(labels))
        grouped = shuffled[np.argsort(labels[shuffled], kind="stable")]
        turns = np.arange(len(labels)) - np.searchsorted(labels[grouped], labels[grouped])
        chosen = np.sort(grouped[np.argsort(turns, kind="stable")[: self.max_landmarks]])
        self.landmarks_ = (features[chosen] - self.mean_) * self.weights_

    def _solve(self, features: np.ndarray, labels: np.ndarray, gamma: float) -> _Solution:
        """The calibrated discriminant under one kernel, with its leave-one-out log loss."""
        # In these coordinates, inner products are the kernel's.
        basis = cholesky(rbf_kernel(self.landmarks_, gamma=gamma) + 1e-9 * np.eye(len(self.landmarks_)), lower=True)
        points = solve_triangular(basis, self._kernel(features, gamma).T, lower=True, overwrite_b=True).T
        means = _class_means(points, labels)
        total = points.var(axis=0).sum()
        points -= means[labels]
        scatter = points.T @ points
        ridge = self.shrinkage * max(np.trace(scatter) / len(points), 1e-3 * total, 1e-9)
        root = cholesky(scatter + ridge * np.eye(len(scatter)), lower=True)

        # The log-likelihood of class k is −½ (x − μₖ)ᵀ S⁻¹ (x − μₖ), of which only the linear part varies.
        weights = cho_solve((root, True), means.T)
        residuals, centers = (solve_triangular(root, each.T, lower=True).T for each in (points, means))
        log_priors = np.log(np.bincount(labels) / len(labels))
        scores = -_distances_left_out(residuals, centers, labels) / 2
        sharpness, loss = _calibrate(scores, log_priors, labels) if self.weights_.any() else (0.0, 0.0)
        dual_coef = sharpness * solve_triangular(basis, weights, lower=True, trans="T")
        return _Solution(gamma, loss, dual_coef, log_priors - sharpness * np.vecdot(centers, centers) / 2)

    def _kernel(self, features: np.ndarray, gamma: float) -> np.ndarray:
        return rbf_kernel((features - self.mean_) * self.weights_, self.landmarks_, gamma=gamma)


def _class_means(points: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return np.array([points[labels == label].mean(axis=0) for label in range(labels.max() + 1)])


def _distances_left_out(residuals: np.ndarray, centers: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Each sample's squared Mahalanobis distance to each class, had the sample been left out of training.

    The arguments are whitened, and a residual r runs from a sample's class center to it. Without the sample,
    its class of n moves away, to n/(n − 1) · r, and the scatter loses n/(n − 1) · r rᵀ (Sherman–Morrison).
    """
    sizes, own = np.bincount(labels)[labels, None], (np.arange(len(labels)), labels)
    stretch = sizes / np.maximum(sizes - 1, 1)
    leverage, along = np.vecdot(residuals, residuals)[:, None], residuals @ centers.T
    gram = centers @ centers.T
    apart = gram.diagonal()[labels, None] + gram.diagonal() - 2 * gram[labels]
    towards = along[own][:, None] - along
    squares, projections = leverage + 2 * towards + apart, leverage + towards
    squares[own], projections[own] = (stretch**2 * leverage)[:, 0], (stretch * leverage)[:, 0]
    return squares + stretch * projections**2 / np.maximum(1 - stretch * leverage, 1e-12)


def _calibrate(scores: np.ndarray, log_priors: np.ndarray, labels: np.ndarray) -> tuple[float, float]:
    """The factor that makes held-out scores the best log-odds, and the log loss that remains.

    As in Platt's method the targets fall short of certainty, so the factor is finite without any mistake.
    """
    scores = scores - scores.max(axis=1, keepdims=True)
    unit = -np.median(np.partition(scores, -2, axis=1)[:, -2]) or 1.0
    doubt, own = 1 / (len(labels) + 2), (np.arange(len(labels)), labels)
    rivals = scores.copy()
    rivals[own] = -np.inf
    rival = (own[0], rivals.argmax(axis=1))

    def loss(log_factor: float) -> float:
        log_probabilities = log_softmax(np.exp(log_factor) / unit * scores + log_priors, axis=1)
        return -np.mean((1 - doubt) * log_probabilities[own] + doubt * log_probabilities[rival])

    best = minimize_scalar(loss, bounds=(-2, 7), method="bounded")
    return np.exp(best.x) / unit, best.fun
