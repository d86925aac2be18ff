"""The estimator that learns a surface from sound samples, and inspects others."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import OutlierMixin, clone
from sklearn.metrics import roc_auc_score
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from ..._base import Batch, ImageTransformer, Pixels, check_batch, check_number, load_sample, map_samples
from ..._base.batches import as_batch, is_stacked, with_labels_of
from ..._base.glossary import documented
from .._strokes.any_features import check_features
from .._strokes.features import MultiscaleFeatures
from .cells import Distances, Surface
from .heat import to_pixels, warm_the_gaps
from .samples import check_colors, check_verdicts, is_colorful, warn_of_suspects
from .sound import Gaussians, Moments, Strays, total
from .training import HoldOut, add_moments, held_out_distances, learn_without_each, study


@documented
class SurfaceInspector(OutlierMixin, ImageTransformer):
    """Find defects on any surface, after learning from sound samples alone.

    ``transform`` gives a heat map for each image, in which a value above 1 is a defect. ``predict`` gives 1 for a
    sound image and −1 for a faulty one. Images may be gray, color or multi-band, and of any sizes; arrays, dask arrays
    or files. Large ones are worked on tile by tile. See :doc:`/defects`.

    {parameters}
    features : transformer, optional
        From images to a vector for each pixel. The default is ``MultiscaleFeatures(radii=(1, 2, 4),
        directional=True, relative=True)``, whose parameters can be set as ``features__radii``. Any other kind of
        transformer gets each image whole.
    max_false_alarm : float, default=0.05
        The share of new sound images that may be rejected. The threshold is set on training images that are held
        out in turn, which takes 19 of them for 0.05. From fewer, it is extrapolated.
    random_state : int, RandomState or None, default=0
        Seeds which images are held out together.

    Attributes
    ----------
    features_ : transformer
        The fitted features.
    sound_scores_ : ndarray of shape (images,)
        The greatest heat of each sound training image, while it was held out. ``fit`` warns of one that stands far
        above the rest.
    offset_ : float
        −1, so that ``decision_function`` is ``score_samples`` less this, as in scikit-learn.

    See Also
    --------
    DefectDetector : Learn one kind of defect in wood, from masks.
    PixelClassifier : Learn any classes from painted strokes.

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import SurfaceInspector
    >>> bricks = [data.brick()[top : top + 64] for top in range(0, 512, 64)]
    >>> inspector = SurfaceInspector().fit(bricks[::2] + bricks[5::2])
    >>> chipped = bricks[3].copy()
    >>> chipped[28:36, 196:204] = 30
    >>> inspector.predict([bricks[3], chipped]).tolist()
    [1, -1]
    >>> heat = inspector.transform([chipped])[0]
    >>> print(heat[32, 200] > 1, heat[32, 400] > 1)
    True False
    """

    _result = "map"
    _takes_dask = True

    def __init__(
        self,
        features: Any = None,
        *,
        max_false_alarm: float = 0.05,
        random_state: Any = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.features = features
        self.max_false_alarm = max_false_alarm
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def set_params(self, **params: Any) -> Self:
        """Set parameters, among them those of the default features, such as ``features__radii``."""
        if any(name.startswith("features__") for name in params) and params.get("features", self.features) is None:
            params = params | {"features": _default_features()}
        return super().set_params(**params)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn what the surface looks like when it is sound, and set the threshold.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.
        y : sequence of 1 and −1, optional
            Images that are marked −1 are faulty, and are left out. So a search can score on both kinds.

        Returns
        -------
        self
            The fitted inspector.
        """
        return super().fit(X, y)

    def fit_predict(self, X: Any, y: Any = None) -> np.ndarray:
        """Fit to a batch, then pass or reject each of its images.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.
        y : sequence of 1 and −1, optional
            Passed to ``fit``.

        Returns
        -------
        ndarray of shape (n,)
            What ``predict`` gives. Images that it has learned from seldom fail; see ``sound_scores_`` for those.
        """
        samples = check_batch(X)
        return self.fit(samples, y).predict(samples)

    def score_samples(self, X: Any) -> np.ndarray:
        """The negative of each image's greatest heat: the lower, the more faulty.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.

        Returns
        -------
        ndarray of shape (n,)
            Below −1 for a faulty image.
        """
        check_is_fitted(self)
        return -np.array(list(self._over_images(self._greatest_heat, check_batch(X))))

    def decision_function(self, X: Any) -> np.ndarray:
        """One less each image's greatest heat.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.

        Returns
        -------
        ndarray of shape (n,)
            Negative for a faulty image.
        """
        return self.score_samples(X) - self.offset_

    def predict(self, X: Any) -> np.ndarray:
        """Pass or reject each image.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.

        Returns
        -------
        ndarray of shape (n,)
            1 for a sound image, and −1 for a faulty one.
        """
        return np.where(self.decision_function(X) < 0, -1, 1)

    def score(self, X: Any, y: Any) -> float:
        """The area under the ROC curve: the chance that a faulty image is hotter than a sound one.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.
        y : sequence of 1 and −1
            Which are sound, and which faulty.

        Returns
        -------
        float
            1 at best, and 0.5 for a guess.
        """
        samples = check_batch(X)
        is_sound = check_verdicts(y, len(samples))
        if is_sound.all() or not is_sound.any():
            raise ValueError("A score compares sound images with faulty ones. Give some of each.")
        return float(roc_auc_score(is_sound, self.score_samples(samples)))

    def _fit(self, samples: Batch, y: Any) -> None:
        self.__dict__.pop("offset_", None)  # After a failure, no half of the old model is left in use.
        check_features(self.features)
        check_number("max_false_alarm", self.max_false_alarm, 0, 0.999, above=True)
        if y is not None:
            samples = [sample for sample, keep in zip(samples, check_verdicts(y, len(samples)), strict=True) if keep]
            if not samples:
                raise ValueError("Every image is marked −1, as faulty. Give sound ones to learn from.")
        numbers = check_random_state(self.random_state).permutation(len(samples))
        self.features_ = (_default_features() if self.features is None else clone(self.features)).fit(samples)
        self.is_colorful_ = any(is_colorful(Pixels.read(load_sample(sample, lazy=True))) for sample in samples)
        hold_out = HoldOut(len(samples))

        by_fold: dict[int, Moments] = {}
        kept = []
        for moments, cells in self._over_images(partial(study, self._surface, hold_out), samples, numbers):
            add_moments(by_fold, moments)
            kept.append(cells)
        self.means_, self.whitenings_ = Gaussians.learn(total(by_fold.values()))

        try_held_out = partial(held_out_distances, self._surface, hold_out, learn_without_each(by_fold))
        held_out = list(self._over_images(try_held_out, samples, numbers, kept))
        self.medians_, self.spreads_ = strays = Strays.learn(held_out)
        oddness = [strays.oddness(each) for each in held_out]
        self.threshold_ = hold_out.threshold(oddness, self.max_false_alarm)
        self.sound_scores_ = np.array([each.max() for each in oddness], float) / self.threshold_
        hold_out.warn_if_too_few(self.max_false_alarm)
        warn_of_suspects(samples, self.sound_scores_)
        self.offset_ = -1.0

    def _needs_fit(self) -> bool:
        return True

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "offset_")

    def _over_images(self, function: Callable[..., Any], samples: Batch, *others: Iterable[Any]) -> Iterable[Any]:
        """``function`` of each image. The workers and the progress bar go to the tiles of a single one."""
        if len(samples) > 1:
            return self._stream(function, samples, *others)
        on_tiles = partial(function, **self._tiling())
        return map_samples(on_tiles, samples, *others, n_jobs=1, lazy=not is_stacked(samples))

    def _apply(self, function: Callable[..., Any], X: Any) -> Any:
        check_is_fitted(self)
        samples = check_batch(X)
        return as_batch(samples, with_labels_of(samples, self._over_images(function, samples)))

    def _transform_one(self, image: Any, **tiling: Any) -> Any:
        surface = self._surface(image)
        heat, distances = self._heat_of_cells(surface, **tiling)
        return to_pixels(warm_the_gaps(heat, distances.depth > 0), distances.whole, surface.tiles.pixels)

    def _greatest_heat(self, image: Any, **tiling: Any) -> float:
        heat, distances = self._heat_of_cells(self._surface(image), **tiling)
        distances.check_not_empty()
        return float(heat.max())

    def _surface(self, image: Any) -> Surface:
        surface = Surface.of(image, self.features_)
        check_colors(surface.tiles.pixels, self.features_, self.is_colorful_)
        return surface

    def _heat_of_cells(self, surface: Surface, **tiling: Any) -> tuple[np.ndarray, Distances]:
        gaussians = Gaussians(self.means_, self.whitenings_)
        distances = Distances.over(surface, surface.cells, gaussians.distances, **tiling)
        return Strays(self.medians_, self.spreads_).oddness(distances) / np.float32(self.threshold_), distances


def _default_features() -> MultiscaleFeatures:
    return MultiscaleFeatures(radii=(1, 2, 4), directional=True, relative=True)
