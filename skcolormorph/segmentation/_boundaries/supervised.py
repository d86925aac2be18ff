"""Boundaries learned from examples."""

import warnings
from typing import Any, Self

import numpy as np
from scipy import ndimage, special
from sklearn.base import BaseEstimator, clone, is_classifier, is_regressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import Tags, check_random_state, gen_batches

from ..._base import Batch, Pixels, check_number
from ..._base.glossary import documented
from ..._kernels.texture.ridges import interpolate, squared_distances
from ...color import convert
from ...color._encoding import blank_hidden
from ...metrics._boundaries import figures_of_merit
from .._samples import extend, plane_pixels
from .detector import Detector, check_targets, check_thresholds, true_boundaries
from .pixel_features import PixelFeatures
from .ridges import hysteresis, smooth_crests

_TOLERANCE = 2  # Pixels from a true boundary at which the target has fallen to 1/e.
_SCATTER = 4  # Pixels by which the training pixels drawn on a boundary stray from it.
_LOW_RATIO = 0.6
_HIGH_CANDIDATES = np.arange(2, 39) / 40
_TUNING_IMAGES = 40
_MOST_SAMPLES = 4_000_000
_PLACES_AT_ONCE = 2**13  # Bounds the memory that work on the features takes.


@documented
class SupervisedBoundaryDetector(Detector):
    """Find boundaries with a model trained on morphological features of each pixel.

    The features are gradients of color and texture at five scales, read on, beside and along the edge that
    runs through the pixel. The model's output is thinned to its crests and thresholded with hysteresis.
    Images are sRGB or gray. Missing pixels are not trained on, and lie on no boundary.

    {parameters}
    estimator : scikit-learn regressor or classifier, optional
        Cloned, then trained. A regressor learns how near a pixel is to the true boundaries, and a classifier
        whether it lies on one. The default is a small multilayer perceptron on standardized features.
    low_threshold : float or "auto", default="auto"
        The strength, on 0–1, down to which a curve is followed. "auto" is 0.6 of the high threshold.
    high_threshold : float or "auto", default="auto"
        The strength that a curve must exceed somewhere. "auto" takes the best figure of merit on up to 40
        of the training images. Either threshold can be set again without fitting again.
    max_samples : int, default=800_000
        How many pixels to train on, shared equally among the images. Each takes about 1 kB while fitting,
        and more than four million are refused.
    random_state : int, RandomState or None, default=0
        Seeds the choice of pixels and the default estimator.

    Attributes
    ----------
    estimator_ : estimator
        The trained model.
    high_threshold_ : float
        The high threshold that was given or found in ``fit``.

    See Also
    --------
    BoundaryDetector : Needs no training.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage.segmentation import find_boundaries
    >>> from skcolormorph.segmentation import SupervisedBoundaryDetector
    >>> radius = np.hypot(*np.ogrid[-32:32, -32:32])
    >>> disks = [radius < size for size in range(10, 28, 3)]
    >>> X = [np.where(disk[..., None], [200, 80, 60], [60, 140, 90]) for disk in disks]
    >>> y = [find_boundaries(disk, mode="inner") for disk in disks]
    >>> detector = SupervisedBoundaryDetector().fit(X[::2], y[::2])
    >>> detector.score(X[1::2], y[1::2]) > 0.8
    True
    """

    def __init__(
        self,
        estimator: BaseEstimator | None = None,
        *,
        low_threshold: float | str = "auto",
        high_threshold: float | str = "auto",
        max_samples: int = 800_000,
        random_state: int | np.random.RandomState | None = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.low_threshold = low_threshold
        self.high_threshold = high_threshold
        self.max_samples = max_samples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> Self:
        """Train the model, then choose the thresholds.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.
        y : sequence
            For each image, a binary map of its boundaries, or several as (maps, rows, cols).

        Returns
        -------
        self
            The fitted detector.
        """
        return super().fit(X, y)

    def _fit(self, samples: Batch, y: Any) -> None:
        check_number("max_samples", self.max_samples, 2 * len(samples), integer=True)
        if self.estimator is not None and not _is_supervised(self.estimator):
            raise TypeError(f"estimator must be a regressor or a classifier, such as Ridge(), not {self.estimator!r}.")
        _, high = self._resolve_thresholds(1.0)
        random = check_random_state(self.random_state)
        targets = check_targets(y, samples)
        seeds = random.randint(2**31 - 1, size=len(samples))  # One for each image, so n_jobs changes nothing.
        counts = [self.max_samples // len(samples)] * len(samples)
        if self.max_samples > _MOST_SAMPLES and sum(self._map(_count_drawn, samples, counts)) > _MOST_SAMPLES:
            raise ValueError(
                f"max_samples={self.max_samples} would take gigabytes of features from these images. "
                f"Set max_samples to at most {_MOST_SAMPLES}."
            )
        features, nearness = map(np.concatenate, zip(*self._map(_draw, samples, targets, counts, seeds), strict=True))
        if not nearness.any():
            raise ValueError("y marks no boundary in any image. Set the pixels on the boundaries to True.")
        self.estimator_ = _train(self.estimator, features, nearness, random)
        self.high_threshold_ = self._tune(samples, targets) if self.high_threshold == "auto" else high

    def _tune(self, samples: Batch, targets: list[Any]) -> float:
        """The high threshold with the best figure of merit; of about equally good ones, the middle one."""
        floor: Any = 0 if self.low_threshold == "auto" else self.low_threshold
        candidates = np.unique(np.maximum(_HIGH_CANDIDATES, floor))

        def figures(image: Any, maps: Any) -> list[np.ndarray]:
            pixels = plane_pixels(image)
            crests, truths = self._valid_crests(image, pixels), true_boundaries(maps, pixels)
            return [
                figures_of_merit(truths, hysteresis(crests, *self._resolve_thresholds(high))) for high in candidates
            ]

        every = -(-len(samples) // _TUNING_IMAGES)
        scores = np.hstack(self._map(figures, samples[::every], targets[::every])).mean(axis=1)
        best = candidates[scores >= 0.998 * scores.max()]
        return float(best[len(best) // 2])

    def _strength(self, image: Any, pixels: Pixels) -> np.ndarray:
        lab = _to_lab(pixels)
        shape = lab.shape[:2]
        if (lab == lab[0, 0]).all():
            return np.zeros(shape)
        # The output is smooth, so the model is asked only once for each block of 2×2 pixels.
        blocks = (shape[0] + 1) // 2, (shape[1] + 1) // 2
        places = 2 * np.indices(blocks).reshape(2, -1) + 0.5
        features = PixelFeatures(lab)
        parts = np.array_split(places, -(-places.shape[1] // _PLACES_AT_ONCE), axis=1)
        coarse = np.concatenate([_respond(self.estimator_, features.at(*part)) for part in parts], dtype=np.float32)
        rows, cols = (np.indices(shape, np.float32).reshape(2, -1) - 0.5) / 2
        strength = interpolate(coarse.reshape(1, *blocks), rows, cols).reshape(shape)
        return ndimage.gaussian_filter(strength, 0.6, output=np.float64).clip(0, 1)

    def _crests(self, strength: np.ndarray) -> np.ndarray:
        return smooth_crests(strength)

    def _thresholds(self) -> tuple[float, float]:
        return self._resolve_thresholds(self.high_threshold_)

    def _resolve_thresholds(self, learned: float) -> tuple[float, float]:
        high: Any = learned if self.high_threshold == "auto" else self.high_threshold
        check_number("high_threshold", high, 0, 1)
        low: Any = _LOW_RATIO * high if self.low_threshold == "auto" else self.low_threshold
        return check_thresholds(low, high)

    def _needs_fit(self) -> bool:
        return True

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


def _is_supervised(estimator: Any) -> bool:
    return isinstance(estimator, BaseEstimator) and (is_regressor(estimator) or is_classifier(estimator))


def _to_lab(pixels: Pixels) -> np.ndarray:
    colors = extend(blank_hidden(pixels.colors), pixels.valid)
    try:
        return convert(colors, "lab")
    except ValueError:
        raise ValueError(
            f"The supervised detector takes sRGB or gray images, not {colors.shape[-1]} channels of "
            f"{colors.dtype} from {colors.min():g} to {colors.max():g}. Give one or three channels as uint8, "
            "uint16 or floats in [0, 1], or use BoundaryDetector."
        ) from None


def _count_drawn(image: Any, count: int) -> int:
    return min(count, int(plane_pixels(image).valid_map.sum()))


def _draw(image: Any, maps: Any, count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The features of random pixels, half of them close to a boundary, and how near each is to one, on 0–1."""
    pixels = plane_pixels(image)
    lab, truths, valid = _to_lab(pixels), true_boundaries(maps, pixels), pixels.valid_map
    rng = np.random.default_rng(seed)
    if pixels.valid is None:
        places = rng.integers(valid.shape, size=(min(count, valid.size), 2))
    else:
        places = rng.choice(np.argwhere(valid), min(count, int(valid.sum())))
    marked = np.argwhere(truths)[:, 1:]
    if len(marked):
        places[::2] = np.rint(rng.normal(rng.choice(marked, len(places[::2])), _SCATTER))
    places = places.clip(0, np.subtract(valid.shape, 1))
    rows, cols = np.ascontiguousarray(places[valid[tuple(places.T)]].T)
    nearness = [np.exp(-squared_distances(truth, rows, cols) / _TOLERANCE**2) for truth in truths]
    return np.ascontiguousarray(PixelFeatures(lab).at(rows, cols)), np.asarray(np.mean(nearness, 0, np.float32))


def _train(estimator: Any, features: np.ndarray, nearness: np.ndarray, random: np.random.RandomState) -> Any:
    if estimator is not None:
        # Labels drawn with these chances give a classifier's probability the meaning of a regressor's output.
        target = random.random(len(nearness)) < nearness if is_classifier(estimator) else nearness
        return clone(estimator).fit(features, target)
    scaler = StandardScaler()
    for part in gen_batches(len(features), _PLACES_AT_ONCE):  # At once, it would copy them all in double precision.
        scaler.partial_fit(features[part])
    features = scaler.transform(features, copy=False)
    network = MLPRegressor(
        hidden_layer_sizes=(128, 32),
        alpha=0.2,
        batch_size=min(512, len(features)),
        max_iter=int(np.clip(4_000_000 // len(features), 5, 50)),
        random_state=random.randint(2**31 - 1),
    )
    with warnings.catch_warnings():
        # It stops early on purpose: further epochs learn the training images, and do worse on others.
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit(features, nearness)
        # A last epoch of small steps settles the weights, which the large ones leave jittering.
        network.set_params(warm_start=True, learning_rate_init=1e-4, max_iter=1).fit(features, nearness)
    return make_pipeline(scaler, network)


def _respond(model: Any, features: np.ndarray) -> np.ndarray:
    if hasattr(model, "predict_proba"):
        return model.predict_proba(features)[:, -1]
    if hasattr(model, "decision_function"):
        return special.expit(model.decision_function(features))
    return model.predict(features)
