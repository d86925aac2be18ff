"""Segmentation from a few painted strokes."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils import check_random_state
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from ..._base import (
    Batch,
    ImageEstimator,
    Pixels,
    check_batch,
    check_number,
    load_sample,
    map_samples,
)
from ..._base.batches import as_batch
from ..._base.glossary import documented
from ..._base.tiles import Box, Tiles
from .any_features import Describe, check_features, prepare_any
from .ensemble import StrokeEnsemble
from .features import MultiscaleFeatures, color_columns
from .labels import Draw, Targets, check_classes, check_labels, load_strokes, painted_classes, pair_strokes

_ROWS_AT_ONCE = 4096  # Their features stay in the cache while one tree after another reads them.
_SHARE_SAMPLE = 4000  # Pixels of each tile, painted or not, that tell how common the classes are.


@documented
class PixelClassifier(ImageEstimator):
    """Segment images by example: learn from a few painted strokes, and give every pixel a class.

    ``fit(X, y)`` takes for each image its strokes: whole numbers in the image's shape without its channels, 0 where
    nothing is painted. Images may be gray, RGB, RGBA or multi-band; planes or volumes; arrays, dask arrays or files.
    Large ones are worked on tile by tile. See :doc:`/strokes`.

    {parameters}
    features : transformer, optional
        From images to a vector for each pixel, such as :class:`~skcolormorph.feature.MorphologicalProfile`. The
        default is :class:`MultiscaleFeatures`, whose parameters can be set as ``features__ordering``. Its ``fit``
        gets the strokes as ``y``, with the classes counted from 0, and −1 where nothing is painted.
    estimator : classifier, optional
        Any scikit-learn classifier. The default averages randomized trees and logistic regressions, and learns
        from the training images how common each class is.
    reach : int, optional
        How many pixels away your own ``features`` look. Without it they get each image whole, and no dask array.
    max_samples : int, default=10_000
        The most painted pixels of each class to learn from; they are drawn at random.
    random_state : int, RandomState or None, default=0
        Seeds that draw and the default classifier.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The numbers in the strokes, without 0.
    features_ : transformer
        The fitted features.
    estimator_ : classifier
        The fitted classifier.

    See Also
    --------
    detect_objects : Find the objects of one class.

    References
    ----------
    Geurts, Ernst and Wehenkel, "Extremely randomized trees", Machine Learning 63, 2006.

    Saerens, Latinne and Decaestecker, "Adjusting the outputs of a classifier to new a priori probabilities: a
    simple procedure", Neural Computation 14, 2002.

    Examples
    --------
    >>> import numpy as np
    >>> from skimage import data
    >>> from skcolormorph.segmentation import PixelClassifier
    >>> image = data.coins()[:100]
    >>> strokes = np.zeros(image.shape, np.uint8)
    >>> strokes[5:95, 70] = strokes[90, :] = 1  # the table
    >>> strokes[54, 28:60] = strokes[30:60, 335] = 2  # two coins
    >>> labels = PixelClassifier().fit([image], [strokes]).predict([image])[0]
    >>> labels[50, [155, 185, 215]].tolist()
    [2, 1, 2]
    """

    _result = "labels"
    _takes_dask = True

    def __init__(
        self,
        features: Any = None,
        estimator: Any = None,
        *,
        reach: int | None = None,
        max_samples: int = 10_000,
        random_state: Any = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.features = features
        self.estimator = estimator
        self.reach = reach
        self.max_samples = max_samples
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def set_params(self, **params: Any) -> Self:
        """Set parameters, among them those of the default features, such as ``features__ordering``."""
        nested = {name.partition("__")[0] for name in params if "__" in name}
        if "features" in nested and params.get("features", self.features) is None:
            params = params | {"features": MultiscaleFeatures()}
        if "estimator" in nested and params.get("estimator", self.estimator) is None:
            raise ValueError("The default classifier has no parameters. Set `estimator` to one that has.")
        return super().set_params(**params)

    def predict(self, X: Any) -> Any:
        """Give each pixel its class.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.

        Returns
        -------
        ndarray or list
            For each image a map of the strokes' numbers, 0 where it is missing; for a dask array, a lazy one.
        """
        return self._classify_all(X, False)

    @available_if(lambda self: self.estimator is None or hasattr(self.estimator, "predict_proba"))
    def predict_proba(self, X: Any) -> Any:
        """Give each pixel the probability of each class.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.

        Returns
        -------
        ndarray or list
            For each image a float32 array with a last axis in the order of ``classes_``, NaN where it is missing.
        """
        return self._classify_all(X, True)

    def score(self, X: Any, y: Any) -> float:
        """The intersection over union, averaged over the classes in each image's labels, and then over images.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, dask arrays or file paths.
        y : sequence
            The true labels of each, or just strokes: pixels that are 0 there, or missing, do not count.

        Returns
        -------
        float
            From 0 to 1, the best.
        """
        check_is_fitted(self)
        samples = check_batch(X)
        overlaps = self._map(self._overlap, samples, pair_strokes(len(samples), y))
        if not (scores := [each for each in overlaps if each is not None]):
            raise ValueError("No valid pixel has a label, so there is nothing to score. Give labels other than 0.")
        return float(np.mean(scores))

    def _fit(self, samples: Batch, y: Any) -> None:
        self.__dict__.pop("classes_", None)  # After a failure, no half of the old model is left in use.
        self._check_parameters()
        strokes, random = pair_strokes(len(samples), y), check_random_state(self.random_state)
        classes = painted_classes(strokes)
        first, shape = load_sample(samples[0], lazy=True), load_strokes(strokes[0]).shape
        # Strokes of a picture's whole shape are its colors, but else they tell a gray volume from an image of bands.
        if len(shape) == 3 and first.shape == shape and shape[-1] not in (1, 3, 4):
            samples = [_with_channels(load_sample(sample, lazy=True)) for sample in samples]
            first = samples[0]
        self.n_axes_ = load_strokes(strokes[0], Pixels.read(first)).ndim
        features = MultiscaleFeatures() if self.features is None else clone(self.features)
        self.features_ = features.fit(samples, Targets(strokes, classes))

        drawn = None
        for each in self._stream(self._draw, samples, strokes, random.randint(2**31 - 1, size=len(samples))):
            drawn = drawn if each is None else each.joined(drawn, self.max_samples)
        found = classes[:0] if drawn is None else np.unique(drawn.labels[drawn.labels > 0]).astype(classes.dtype)
        check_classes(found, "Where the images are not missing, the strokes")
        assert drawn is not None
        painted = drawn.labels > 0
        rows, labels = drawn.rows[painted], drawn.labels[painted].astype(classes.dtype)
        if self.estimator is None:
            colors = color_columns(features) if isinstance(features, MultiscaleFeatures) else []
            self.estimator_ = StrokeEnsemble.learn(
                rows, labels, drawn.rows[~painted], colors, random.randint(2**31 - 1)
            )
        else:
            self.estimator_ = clone(self.estimator).fit(rows, labels)
        self.classes_ = found

    def _check_parameters(self) -> None:
        check_number("max_samples", self.max_samples, 1, integer=True)
        if self.reach is not None:
            check_number("reach", self.reach, 0, integer=True)
            if self.features is None or isinstance(self.features, MultiscaleFeatures):
                raise ValueError("MultiscaleFeatures knows how far it looks. Leave `reach` out.")
        check_features(self.features)
        if self.estimator is not None and not (hasattr(self.estimator, "fit") and hasattr(self.estimator, "predict")):
            raise TypeError(f"`estimator` takes a classifier, such as SVC(), not {self.estimator!r}.")

    def _needs_fit(self) -> bool:
        return True

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "classes_")

    def _prepare(self, image: Any) -> tuple[Tiles, Describe]:
        """An image's tiles, and what gives the features of some of a tile's pixels."""
        image = _with_channels(image) if self.n_axes_ == 3 else image
        return prepare_any(self.features_, image, self.reach)

    def _labelled_tiles(self, image: Any, strokes: Any) -> Iterator[tuple[np.ndarray, np.ndarray, Callable[..., Any]]]:
        """Of each tile with labels: the valid pixels' places and labels, and what gives the features at places."""
        tiles, describe = self._prepare(image)
        strokes = load_strokes(strokes, tiles.pixels)
        for box in tiles:
            if not (labels := np.asarray(strokes[box])).any():
                continue
            pixels, inner = tiles.read(box)
            valid = np.zeros(pixels.shape, bool)
            valid[inner] = True if pixels.valid is None else pixels.valid[inner]
            if (labels := check_labels(labels[valid[inner]]).astype(np.int64)).any():
                yield np.flatnonzero(valid), labels, partial(_describe_at, describe, pixels)

    def _draw(self, image: Any, strokes: Any, seed: int) -> Draw | None:
        """Painted pixels; and under the label 0, any pixels of the same tiles."""
        random, drawn = np.random.default_rng(seed), None
        for places, labels, describe in self._labelled_tiles(image, strokes):
            anywhere = random.choice(places, min(len(places), _SHARE_SAMPLE), replace=False)
            places = np.concatenate([places[labels > 0], anywhere])
            labels = np.pad(labels[labels > 0], (0, len(anywhere)))
            chosen = Draw(random.random(len(places)), labels, places).thinned(self.max_samples)
            drawn = Draw(chosen.keys, chosen.labels, describe(chosen.rows)).joined(drawn, self.max_samples)
        return drawn

    def _overlap(self, image: Any, truth: Any) -> float | None:
        true, found, both = Counter[int](), Counter[int](), Counter[int]()
        for places, labels, describe in self._labelled_tiles(image, truth):
            labels, guesses = labels[labels > 0], self._classify(describe(places[labels > 0]), False)[:, 0]
            for counter, values in ((true, labels), (found, guesses), (both, labels[labels == guesses])):
                counter.update(dict(zip(*np.unique(values, return_counts=True), strict=True)))
        return float(np.mean([both[c] / (true[c] + found[c] - both[c]) for c in true])) if true else None

    def _classify_all(self, X: Any, probabilities: bool) -> Any:
        check_is_fitted(self)
        samples, frozen = check_batch(X), copy(self)  # A lazy result must outlast a later fit.
        if len(samples) > 1:
            return self._apply(partial(type(self)._classify_image, frozen, probabilities), samples)
        classify = partial(type(self)._classify_image, frozen, probabilities, **self._tiling())
        [result] = map_samples(classify, samples, n_jobs=1, lazy=True)
        return as_batch(samples, [result])

    def _classify_image(self, probabilities: bool, image: Any, **tiling: Any) -> Any:
        tiles, describe = self._prepare(image)
        width, dtype = (len(self.classes_), np.float32) if probabilities else (1, self.classes_.dtype)
        values = tiles.map(partial(self._classify_tile, describe, probabilities), width, dtype, **tiling)
        return values if probabilities else tiles.pixels.as_map(values[..., 0], 0)

    def _classify_tile(self, describe: Describe, probabilities: bool, pixels: Pixels, box: Box) -> np.ndarray:
        shape, valid = pixels.stored[box].shape[:-1], None if pixels.valid is None else pixels.valid[box].reshape(-1)
        rows = describe(pixels, box).reshape(math.prod(shape), -1)
        return self._classify(rows, probabilities, valid).reshape(*shape, -1)

    def _classify(self, rows: np.ndarray, probabilities: bool, valid: np.ndarray | None = None) -> np.ndarray:
        """A column of labels, 0 where not valid; or a column of probabilities for each class, NaN there."""
        if probabilities:
            out, answer = np.full((len(rows), len(self.classes_)), np.nan, np.float32), self.estimator_.predict_proba
        else:
            out, answer = np.zeros((len(rows), 1), self.classes_.dtype), self.estimator_.predict
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            chosen = slice(None) if valid is None or valid[part].all() else valid[part]
            if len(batch := rows[part][chosen]):
                out[part][chosen] = answer(batch).reshape(len(batch), -1)
        return out


def _with_channels(volume: Any) -> Any:
    if volume.ndim != 3:
        return volume
    return volume.expand_dims("channel", -1) if hasattr(volume, "dims") else volume[..., None]


def _describe_at(describe: Describe, pixels: Pixels, places: np.ndarray) -> np.ndarray:
    return describe(pixels, np.unravel_index(places, pixels.shape))
