"""A classifier for many correlated features and few samples."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.special import log_softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.utils import check_array, gen_batches
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._base import check_choice, check_number, check_switch
from ._fisher import Ellipsoids, calibrate, distances_left_out, feature_weights, fit_ellipsoids
from ._training import Training, check_groups, check_sample_weight, log_class_weights, without_useless_groups

_GAMMAS = (0.3, 1.0, 3.0)
# A narrower kernel must cut the loss to this share. Leaving one out flatters narrow kernels where samples have near
# twins, such as tiles of one leaf.
_REQUIRED_LOSS_RATIO = 0.9
_HANDOVER = (0.92, 0.98)  # Quantiles of the training samples, between which the tolerant discriminant takes over.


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
    :meth:`score_samples` tells a sample that is unlike every class.

    Given the features of altered copies, ``fit`` also learns a linear discriminant that discounts the directions
    in which the copies moved. That one answers for the samples that have moved in those directions, and the
    kernel still answers for the rest.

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
    rejection : float, default=0.05
        The greatest share of samples like the training ones to which :meth:`score_samples` gives a negative score.
    class_weight : dict or "balanced", optional
        A factor for each class's probability, such as the cost of missing it. "balanced" makes all classes equally
        likely beforehand, however many samples each has.
    expect_altered : bool, default=False
        Warn if ``fit`` gets no altered copies. :func:`make_texture_classifier` sets it, so that its steps do not lose
        their robustness unnoticed in a plain Pipeline.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels.
    gamma_ : float
        The kernel's gamma.
    n_features_in_ : int
        The number of features seen in ``fit``.

    References
    ----------
    Mika et al., "Fisher discriminant analysis with kernels", Neural Networks for Signal Processing IX, 1999.
    doi:10.1109/NNSP.1999.788121

    Examples
    --------
    >>> from skcolormorph.feature import KernelDiscriminant
    >>> model = KernelDiscriminant().fit([[0], [1], [5], [6], [10], [11]], list("aabbaa"))
    >>> model.predict([[0.5], [5.5], [10.5]]).tolist()
    ['a', 'b', 'a']
    >>> (model.score_samples([[5.5], [50]]) > 0).tolist()
    [True, False]
    """

    # With metadata routing, the groups that a search splits by reach `fit` unasked.
    __metadata_request__fit: ClassVar = {"groups": True}

    # For stored models that lack them.
    rejection = 0.05
    class_weight: dict[Any, float] | Literal["balanced"] | None = None
    expect_altered = False

    ellipsoids_: list[tuple[Any, ...]]
    handover_: Any

    def __init__(
        self,
        *,
        gamma: float | Literal["auto"] = "auto",
        shrinkage: float = 0.04,
        max_landmarks: int = 2000,
        rejection: float = 0.05,
        class_weight: dict[Any, float] | Literal["balanced"] | None = None,
        expect_altered: bool = False,
    ) -> None:
        self.gamma = gamma
        self.shrinkage = shrinkage
        self.max_landmarks = max_landmarks
        self.rejection = rejection
        self.class_weight = class_weight
        self.expect_altered = expect_altered

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        altered: ArrayLike | None = None,
        *,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Learn the classes.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.
        y : array of shape (n_samples,)
            The labels.
        altered : array of shape (n_samples, n_features) or (n_samples, n_copies, n_features), optional
            The features of each sample after changes that should not matter.
        sample_weight : array of shape (n_samples,), optional
            How much each sample counts. Only the ratios matter, and a sample of weight 0 is dropped; so is a class that
            has no others. A heavy sample is still one observation: unlike repeated rows, it is left out whole.
        groups : array of shape (n_samples,), optional
            The leaf, slide or patient that each sample comes from. Whole groups are then left out in turn, so that
            ``gamma``, the probabilities and ``rejection`` hold for new groups.

        Returns
        -------
        self
            The fitted classifier.
        """
        self._check_parameters()
        features, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        if self.expect_altered and altered is None:
            warnings.warn(
                "This classifier got no altered copies, so it will not hold up under another camera or light. Put the "
                "steps in a RobustPipeline, or set expect_altered=False to train on the images alone.",
                stacklevel=2,
            )
        changes, weights = _changes(features, altered), check_sample_weight(sample_weight, len(labels))
        group_numbers = None if groups is None else check_groups(groups, len(labels))
        kept = slice(None) if weights.all() else weights > 0
        classes, labels = np.unique(labels[kept], return_inverse=True)
        if len(classes) < 2:
            raise ValueError(f"There is only one class, {classes.tolist()[0]!r}. Add samples of another.")
        features, changes = features[kept], None if changes is None else changes[kept]
        training = Training.of(labels, weights[kept], None if group_numbers is None else group_numbers[kept])
        training = without_useless_groups(training)
        favor = log_class_weights(self.class_weight, classes, training)

        self.classes_ = classes
        self.mean_, self.weights_ = training.mean(features), feature_weights(features, training)
        self.landmarks_ = (features[_balanced_subset(labels, self.max_landmarks)] - self.mean_) * self.weights_
        first, *narrower = _GAMMAS if self.gamma == "auto" else (self.gamma,)
        best = self._solve(features, training, first)
        for gamma in narrower:
            solution = self._solve(features, training, gamma)
            if solution.loss >= _REQUIRED_LOSS_RATIO * best.loss:
                break
            best = solution
        self.gamma_, self.dual_coef_, self.intercept_ = best.gamma, best.dual_coef, best.intercept + favor
        self._learn_ellipsoids(features, training, changes, favor)
        return self

    def _check_parameters(self) -> None:
        if isinstance(self.gamma, str):
            check_choice("gamma", self.gamma, ["auto"])
        else:
            check_number("gamma", self.gamma, 0, above=True)
        check_number("shrinkage", self.shrinkage, 0, above=True)
        check_number("max_landmarks", self.max_landmarks, 1, integer=True)
        check_number("rejection", self.rejection, 0, 1)
        check_switch("expect_altered", self.expect_altered)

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
        return np.exp(self._in_batches(self._log_probabilities, X))

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """Scores that rank as the probabilities do, but do not round to 0 or 1.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.

        Returns
        -------
        ndarray of shape (n_samples, n_classes) or (n_samples,)
            The logarithms of the probabilities. Of two classes, the log-odds of the second.
        """
        scores = self._in_batches(self._log_probabilities, X)
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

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

    def score_samples(self, X: ArrayLike) -> np.ndarray:
        """How much each sample is like a known class. Below zero, it is none of them.

        A sample scores high if it is near to a class, beside that class's own samples, and nearer than to the next
        class. Zero is set so that the share ``rejection`` of the training samples, each left out in turn, falls short.
        Where classes lie far apart it is lower: at what nine tenths of the samples miss without their own class.

        Parameters
        ----------
        X : array of shape (n_samples, n_features)
            The features.

        Returns
        -------
        ndarray of shape (n_samples,)
            The scores; the greater, the more familiar.
        """
        check_is_fitted(self)
        if not hasattr(self, "ellipsoids_"):
            raise ValueError("This model was stored by a release that had no novelty score. Train it again.")
        return self._in_batches(self._familiarity, X)

    def _in_batches(self, function: Callable[[np.ndarray], np.ndarray], X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        features = validate_data(self, X, dtype=np.float64, reset=False)
        return np.concatenate([function(features[rows]) for rows in gen_batches(len(features), 1024)])

    def _log_probabilities(self, features: np.ndarray) -> np.ndarray:
        usual = log_softmax(self._kernel(features, self.gamma_) @ self.dual_coef_ + self.intercept_, axis=1)
        if getattr(self, "handover_", None) is None:
            return usual
        strict, tolerant = (Ellipsoids(*each) for each in self.ellipsoids_)
        distances = tolerant.distances(features)
        share = self._tolerant_share(strict.distances(features), distances)[:, None]
        with np.errstate(divide="ignore"):  # A share of 0 is a logarithm of −∞, which drops out of the sum.
            return np.logaddexp(np.log1p(-share) + usual, np.log(share) + tolerant.log_probabilities(distances))

    def _familiarity(self, features: np.ndarray) -> np.ndarray:
        models = [Ellipsoids(*each) for each in self.ellipsoids_]
        distances = [model.distances(features) for model in models]
        scores = [model.familiarity(each) for model, each in zip(models, distances, strict=True)]
        return scores[0] if len(models) == 1 else scores[0] + self._tolerant_share(*distances) * (scores[1] - scores[0])

    def _tolerant_share(self, strict: np.ndarray, tolerant: np.ndarray) -> np.ndarray:
        """The weight of the tolerant ellipsoids for each sample: 0 if it is usual, and 1 if it is clearly changed."""
        return np.interp(_change_score(strict, tolerant), self.handover_, (0, 1))

    def _learn_ellipsoids(
        self, features: np.ndarray, training: Training, changes: np.ndarray | None, favor: np.ndarray
    ) -> None:
        """The strict ellipsoids and, if there are changes, the tolerant ones and where they take over."""
        log_priors = training.log_priors
        max_samples = max(self.max_landmarks, 2 * len(log_priors))
        # The cost is bounded by the number of features, or else by that of the samples.
        rows = _balanced_subset(training.labels, max_samples) if features.shape[1] > max_samples else slice(None)
        features, training = features[rows], training[rows]
        strict, strict_distances = fit_ellipsoids(features, training, None, log_priors, self.rejection)
        self.ellipsoids_, self.handover_ = [tuple(strict)], None  # As tuples, model files name no private class.
        if changes is None or not self.weights_.any():
            return
        tolerant, tolerant_distances = fit_ellipsoids(features, training, changes[rows], log_priors, self.rejection)
        self.ellipsoids_.append(tuple(tolerant._replace(log_priors=log_priors + favor)))
        tested = training.can_be_left_out
        usual = _change_score(strict_distances, tolerant_distances)[tested]
        self.handover_ = training[tested].quantile(usual, _HANDOVER) if len(usual) else np.full(2, -1e9)

    def _solve(self, features: np.ndarray, training: Training, gamma: float) -> _Solution:
        """The calibrated discriminant under one kernel, with its leave-one-out log loss."""
        # In these coordinates, inner products are the kernel's.
        basis = cholesky(rbf_kernel(self.landmarks_, gamma=gamma) + 1e-9 * np.eye(len(self.landmarks_)), lower=True)
        points = solve_triangular(basis, self._kernel(features, gamma).T, lower=True, overwrite_b=True).T
        means = training.class_means(points)
        total = training.variance(points).sum()
        points -= means[training.labels]
        weighted = points * np.sqrt(training.weights)[:, None]
        scatter = weighted.T @ weighted
        del weighted  # It is as large as the kernel matrix.
        ridge = self.shrinkage * max(np.trace(scatter) / len(points), 1e-3 * total, 1e-9)
        root = cholesky(scatter + ridge * np.eye(len(scatter)), lower=True)

        # The log-likelihood of class k is −½ (x − μₖ)ᵀ S⁻¹ (x − μₖ), of which only the linear part varies.
        weights = cho_solve((root, True), means.T)
        residuals, centers = (solve_triangular(root, each.T, lower=True).T for each in (points, means))
        log_priors = training.log_priors
        tested = slice(None) if training.groups is None else training.can_be_left_out
        scores = -distances_left_out(residuals, centers, training)[tested] / 2
        sharpness, loss = calibrate(scores, log_priors, training[tested]) if self.weights_.any() else (0.0, 0.0)
        dual_coef = sharpness * solve_triangular(basis, weights, lower=True, trans="T")
        return _Solution(gamma, loss, dual_coef, log_priors - sharpness * np.vecdot(centers, centers) / 2)

    def _kernel(self, features: np.ndarray, gamma: float) -> np.ndarray:
        return rbf_kernel((features - self.mean_) * self.weights_, self.landmarks_, gamma=gamma)


def _changes(features: np.ndarray, altered: ArrayLike | None) -> np.ndarray | None:
    """How far each copy lies from its sample: ``(samples, copies, features)``; or None if there are no copies."""
    if altered is None or np.shape(altered) == (len(features), 0, features.shape[1]):
        return None
    copies = check_array(altered, dtype=np.float64, allow_nd=True, input_name="altered")
    if copies.ndim > 3 or (len(copies), copies.shape[-1]) != features.shape or not copies.size:
        raise ValueError(
            f"`altered` has shape {copies.shape}, and X {features.shape}. Give a row of features for each sample, "
            "or an array of shape (samples, copies, features)."
        )
    return copies.reshape(len(features), -1, features.shape[1]) - features[:, None]


def _balanced_subset(labels: np.ndarray, count: int) -> np.ndarray:
    """The indices of ``count`` samples, drawn from each class in turn, so that a small class keeps all of its own."""
    shuffled = np.random.default_rng(0).permutation(len(labels))
    grouped = shuffled[np.argsort(labels[shuffled], kind="stable")]
    turns = np.arange(len(labels)) - np.searchsorted(labels[grouped], labels[grouped])
    return np.sort(grouped[np.argsort(turns, kind="stable")[:count]])


def _change_score(strict: np.ndarray, tolerant: np.ndarray) -> np.ndarray:
    """High for a sample that is far from every class, and above all if the changes explain why."""
    return np.log(strict.min(axis=1)) - 0.6 * np.log(tolerant.min(axis=1))
