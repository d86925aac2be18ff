"""The estimators' base classes: a fixed ``fit`` and ``transform`` over small private hooks."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar, Literal, Self, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.frozen import FrozenEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .batches import Arrays, Batch, Indexed, OtherBatch, as_batch, as_map_stack, check_batch, is_stacked, with_labels_of
from .brief import brief, plain
from .workers import count_threads, map_samples

ResultKind: TypeAlias = Literal["colors", "map", "labels", "angles"]


class NeedsTargetsError(ValueError):
    """``fit`` was given images, but not the labels or masks that the estimator learns from."""


class ImageEstimator(BaseEstimator):
    """An estimator whose samples are images. Subclasses check parameters and learn in ``_fit``."""

    _takes_dask: ClassVar[bool] = False  # Whether a dask array in a list reaches ``_map``'s function uncomputed.
    _result: ClassVar[ResultKind] = "colors"

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters, and learn from the images whatever has to be learned.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.
        y : sequence, optional
            One target per image, for the estimators and orderings that use one.

        Returns
        -------
        self
            The fitted estimator.
        """
        count_threads(getattr(self, "n_jobs", None))
        self._fit(check_batch(X), y)
        return self

    def _fit(self, samples: Batch, y: Any) -> None:
        pass

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters by name.

        Parameters
        ----------
        deep : bool, default=True
            Add those of the estimators among them. Without it, a large array comes as a view that prints briefly.

        Returns
        -------
        dict
            Each parameter's value.
        """
        params = super().get_params(deep)
        return params if deep else {name: brief(value) for name, value in params.items()}

    def __sklearn_clone__(self) -> Self:
        twin = super().__sklearn_clone__()
        vars(twin).update({name: plain(value) for name, value in vars(twin).items()})
        return twin

    def _needs_fit(self) -> bool:
        """Whether the estimator, with its present parameters, is of no use before ``fit``."""
        return False

    def _result_kind(self) -> ResultKind:
        """What the pixels of a result hold, with the estimator's present parameters."""
        return self._result

    def _map(self, function: Callable[..., Any], samples: Batch, *others: Iterable[Any]) -> list[Any]:
        """``function`` of each loaded sample, with this estimator's ``n_jobs`` and ``verbose``."""
        return with_labels_of(samples, self._stream(function, samples, *others))

    def _stream(self, function: Callable[..., Any], samples: Batch, *others: Iterable[Any]) -> Iterable[Any]:
        n_jobs, verbose = getattr(self, "n_jobs", None), getattr(self, "verbose", False)
        label, lazy = type(self).__name__, self._takes_dask and not is_stacked(samples)
        return map_samples(function, samples, *others, n_jobs=n_jobs, verbose=verbose, label=label, lazy=lazy)

    def _tiling(self) -> dict[str, Any]:
        """The arguments of `Tiles` that give this estimator's workers and progress bar to the tiles of one image."""
        n_jobs, verbose = getattr(self, "n_jobs", None), getattr(self, "verbose", False)
        return {"threads": count_threads(n_jobs), "label": type(self).__name__ if verbose else None}

    def _apply(self, function: Callable[[Any], Any], X: Any) -> Any:
        """``function`` of each image of a batch: an array for an array, and a list for anything else."""
        check_is_fitted(self)
        samples = check_batch(X)
        return as_batch(samples, self._map(partial(_marking_maps, function), samples))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.requires_fit = self._needs_fit()
        return tags


def result_kind(estimator: Any) -> ResultKind:
    """What the pixels of an estimator's results hold: "colors", a "map" of measurements, "labels" or "angles".

    A step that gives colors keeps the kind of its input, so a Pipeline has the kind of its last other step.
    """
    if isinstance(estimator, ImageEstimator):
        return estimator._result_kind()
    if isinstance(estimator, FrozenEstimator):
        return result_kind(estimator.estimator)
    kinds = [result_kind(step) for _, step in getattr(estimator, "steps", [])]
    return next((kind for kind in reversed(kinds) if kind != "colors"), "colors")


def _marking_maps(function: Callable[[Any], Any], image: Any) -> Any:
    """The function's result, marked if it is a volume's map, whose last axis would pass for channels."""
    result = function(image)
    return as_map_stack(result) if isinstance(result, np.ndarray) and result.ndim < image.ndim else result


def _fit_and_transform(estimator: Any, X: Any, y: Any, fit_params: dict[str, Any]) -> Any:
    samples = X if hasattr(X, "__len__") else check_batch(X)  # A generator can be read only once.
    return estimator.fit(samples, y, **fit_params).transform(samples)


class ImageTransformer(TransformerMixin, ImageEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """A step from images to images. Subclasses write ``_transform_one``."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        # Images are no table, whatever scikit-learn's `transform_output` asks for.
        super().__init_subclass__(auto_wrap_output_keys=None, **kwargs)

    @overload
    def fit_transform(self, X: np.ndarray, y: Any = None, **fit_params: Any) -> np.ndarray: ...
    @overload
    def fit_transform(self, X: Arrays, y: Any = None, **fit_params: Any) -> list[np.ndarray]: ...
    @overload
    def fit_transform(self, X: OtherBatch, y: Any = None, **fit_params: Any) -> Any: ...
    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> np.ndarray | list[Any]:
        """Fit to a batch, then transform it.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.
        y : sequence, optional
            Passed to ``fit``.
        **fit_params
            Passed to ``fit``.

        Returns
        -------
        ndarray or list
            What ``transform`` gives.
        """
        return _fit_and_transform(self, X, y, fit_params)

    @overload
    def transform(self, X: np.ndarray) -> np.ndarray: ...
    @overload
    def transform(self, X: Arrays) -> list[np.ndarray]: ...
    @overload
    def transform(self, X: OtherBatch) -> Any: ...
    def transform(self, X: Any) -> np.ndarray | list[Any]:
        """Transform each image of a batch.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.

        Returns
        -------
        ndarray or list
            An array for an array, and a list for anything else.
        """
        return self._apply(self._transform_one, X)

    def _transform_one(self, image: Any) -> Any:
        raise NotImplementedError

    def set_output(self, *, transform: str | None = None) -> Self:
        """Do nothing, so that ``set_output`` works on a whole Pipeline."""
        return self

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """Pass the names on, so that ``get_feature_names_out`` works on a whole Pipeline."""
        return np.asarray([] if input_features is None else input_features, dtype=object)


class Descriptor(TransformerMixin, ImageEstimator):
    """A step from images to rows of features. Subclasses write ``_describe`` and ``_feature_names``."""

    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> np.ndarray:
        """Fit to a batch, then transform it.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.
        y : sequence, optional
            Passed to ``fit``.
        **fit_params
            Passed to ``fit``.

        Returns
        -------
        ndarray of shape (n, features)
            What ``transform`` gives.
        """
        return _fit_and_transform(self, X, y, fit_params)

    def transform(self, X: Any) -> np.ndarray:
        """Describe each image of a batch.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.

        Returns
        -------
        ndarray of shape (n, features)
            One row per image.
        """
        check_is_fitted(self)
        samples = check_batch(X)
        for count, (number, row) in enumerate(self._numbered_rows(samples)):
            if not count:
                features = np.empty((len(samples), len(row)))
            if len(row) != features.shape[1]:
                raise ValueError(
                    "The images have different numbers of channels, and so of features. "
                    "Convert them to one kind, or set a color_space, which takes a gray as a color."
                )
            features[number] = row
        output = getattr(self, "_sklearn_output_config", {}).get("transform", get_config()["transform_output"])
        if output == "pandas" and isinstance(samples, Indexed):  # scikit-learn sees a list, and would number the rows.
            return sys.modules["pandas"].DataFrame(features, index=samples.labels)
        return features

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The name of each feature; ``input_features`` is ignored, as images have none."""
        check_is_fitted(self)
        return np.asarray(list(self._feature_names()), dtype=object)

    def _numbered_rows(self, samples: Batch) -> Iterable[tuple[int, np.ndarray]]:
        """Each sample's index with its features, in any order."""
        return enumerate(self._stream(self._describe, samples))

    def _describe(self, image: Any) -> np.ndarray:
        raise NotImplementedError

    def _feature_names(self) -> Iterable[str]:
        raise NotImplementedError

    def _needs_fit(self) -> bool:
        return True
