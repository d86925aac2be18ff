"""A Pipeline that also trains on altered copies of its images."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn import get_config
from sklearn.base import BaseEstimator, is_classifier, is_regressor
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import has_fit_parameter

from ..._base import Descriptor, check_batch, check_choice, check_number
from ...ordering import Ordering
from .changes import SIGNALS, altered_copies


class RobustPipeline(Pipeline):
    """A Pipeline whose last step also learns from altered copies of the training images.

    Each copy is zoomed, turned, recolored, blurred, made noisy or compressed, as by another camera, light or sample.
    A :class:`KernelDiscriminant` gets the copies' features as ``altered``, and discounts what they show only for images
    that have changed. Any other classifier or regressor gets them as more samples, each with its image's target and
    weight, and so do the steps between it and the descriptor. The descriptor and the steps before it are fitted on the
    images alone.

    In all else it is scikit-learn's Pipeline. A slice that takes features, or that ends in no classifier or
    regressor, makes no copies.

    Parameters
    ----------
    steps : list of (str, estimator)
        Any steps on images, a descriptor, any steps on features, and a classifier.
    signal : {"color", "size", "sharpness"} or several of them, default=()
        What tells your classes apart, and must never be discounted. The copies keep it as it is.
    copies : int, default=1
        The altered copies of each training image.
    transform_input : list of str, optional
        As in :class:`~sklearn.pipeline.Pipeline`.
    memory : str or joblib.Memory, optional
        As in :class:`~sklearn.pipeline.Pipeline`: it stores whole batches. The descriptor's own ``memory`` stores each
        image's features, those of the copies too, and serves a search far better.
    verbose : bool, default=False
        Print the time of each step.

    See Also
    --------
    make_texture_classifier : This Pipeline with the steps that suit most textures.

    Examples
    --------
    >>> from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    >>> from skcolormorph import MorphologicalCovariance, RobustPipeline
    >>> from skcolormorph.datasets import load_textures
    >>> describe = MorphologicalCovariance(distances=[1, 2], pooled=True, statistics="all")
    >>> classify = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    >>> model = RobustPipeline([("describe", describe), ("classify", classify)], signal="color")
    >>> model = model.fit(*load_textures(split="train", return_X_y=True))
    >>> model.score(*load_textures(split="test", return_X_y=True)) > 0.8
    True
    """

    steps: list[tuple[str, Any]]

    def __init__(
        self,
        steps: list[tuple[str, Any]],
        *,
        signal: str | Collection[str] = (),
        copies: int = 1,
        transform_input: list[str] | None = None,
        memory: Any = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(steps, transform_input=transform_input, memory=memory, verbose=verbose)
        self.signal = signal
        self.copies = copies

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        """Fit the steps to the images, and the last step to their copies too.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.
        y : sequence
            One target per image.
        **params
            For the steps, as in any Pipeline: ``classifier__groups=...``, or by metadata routing.

        Returns
        -------
        self
            The fitted Pipeline.
        """
        with self._showing_copies(X, params) as (samples, step_params):
            return super().fit(samples, y, **step_params)

    @available_if(lambda self: hasattr(Pipeline(self.steps), "fit_transform"))
    def fit_transform(self, X: Any, y: Any = None, **params: Any) -> Any:
        """Fit as :meth:`fit` does, and transform the images.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.
        y : sequence, optional
            One target per image.
        **params
            For the steps.

        Returns
        -------
        array
            What the last step makes of the images, without their copies.
        """
        with self._showing_copies(X, params) as (samples, step_params):
            return super().fit_transform(samples, y, **step_params)

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        if isinstance(index, slice):
            found.signal, found.copies = self.signal, self.copies
        return found

    @contextmanager
    def _showing_copies(self, X: Any, params: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
        """Wrap the last steps while Pipeline's own code runs, so that its routing, caching and checks all apply."""
        check_number("copies", self.copies, 0, 100, integer=True)
        signal = [self.signal] if isinstance(self.signal, str) or not np.iterable(self.signal) else list(self.signal)
        for name in signal:
            check_choice("signal", name, SIGNALS)
        samples = list(X) if isinstance(X, Iterator) else X
        if not (self.steps and _learns_targets(self.steps[-1][1])) or _is_table(samples, self.steps[:-1]):
            yield samples, params
            return
        name, last = self.steps[-1]
        if len(self.steps) == 1 or _describes_images(last):
            raise ValueError("A RobustPipeline needs a descriptor before its last step. List the two as its own steps.")
        takes_altered = has_fit_parameter(last, "altered")
        after_descriptors = [number + 1 for number, (_, step) in enumerate(self.steps) if _describes_images(step)]
        split = after_descriptors[-1] if after_descriptors and not takes_altered else len(self.steps) - 1
        tail = Pipeline(self.steps[split:], transform_input=self.transform_input, memory=self.memory)
        describe = partial(self._describe_copies, samples, signal)
        stand_in = _WithAltered(last, describe) if takes_altered else _WithMoreSamples(tail, describe)
        if not (takes_altered or get_config()["enable_metadata_routing"]):  # The tail's steps are now one level deeper.
            params = {
                f"{name}__{key}" if key.partition("__")[0] in tail.named_steps else key: value
                for key, value in params.items()
            }
        self.steps = [*self.steps[:split], (name, stand_in)]
        try:
            yield samples, params
        finally:
            self.steps = [*self.steps[:-1], *tail.steps]  # With `memory`, the fitted steps are clones.

    def _describe_copies(self, samples: Any, signal: list[str]) -> list[Any]:
        """The features of each batch of copies, by the fitted steps."""
        steps = [step for _, step in self.steps[:-1] if step not in (None, "passthrough")]
        # Copies are made before any ordering, since a picture's order can depend on its colors.
        start = next((number for number, step in enumerate(steps) if _orders_or_describes(step)), 0)
        descriptors = [part for step in steps for part in _parts(step) if isinstance(part, Descriptor)]
        as_bands = any(getattr(descriptor, "color_space", "auto") is None for descriptor in descriptors)
        images = check_batch(_transform(steps[:start], samples)) if self.copies else []
        batches = (altered_copies(images, number, signal, as_bands) for number in range(self.copies))
        return [_transform(steps[start:], batch) for batch in batches]


class _StandIn(BaseEstimator):
    """Takes the place of a Pipeline's last steps during ``fit``, and adds the copies to what they learn from."""

    def __init__(self, estimator: Any, describe_copies: Callable[[], list[Any]]) -> None:
        self.estimator = estimator
        self.describe_copies = describe_copies

    def fit_transform(self, X: Any, y: Any = None, **params: Any) -> Any:
        return self.fit(X, y, **params).estimator.transform(X)

    def get_metadata_routing(self) -> Any:
        return get_routing_for_object(self.estimator)

    def __sklearn_tags__(self) -> Any:
        return get_tags(self.estimator)


class _WithAltered(_StandIn):
    """For a classifier that takes the copies' features as ``altered``."""

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        if params.get("altered") is not None:
            raise ValueError("A RobustPipeline makes the altered copies itself. Leave `altered` out.")
        copies = self.describe_copies()
        altered = np.stack(copies, axis=1) if copies else np.empty((len(X), 0, np.shape(X)[1]))
        self.estimator.fit(X, y, **params | {"altered": altered})
        return self


class _WithMoreSamples(_StandIn):
    """For a Pipeline of the steps after the descriptor. A scaler that has seen the copies damps what they change."""

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        batches = [X, *self.describe_copies()]
        for name, value in params.items():
            is_per_sample = (
                hasattr(value, "__len__") and not isinstance(value, str | dict) and len(value) == np.shape(X)[0]
            )
            if is_per_sample and not name.endswith(("_val", "eval_set")):  # A validation set may be as long by chance.
                params[name] = _repeated(value, len(batches))
        self.estimator.fit(_joined(batches), _repeated(y, len(batches)), **params)
        return self


def _learns_targets(step: Any) -> bool:
    if isinstance(step, BaseEstimator):
        return is_classifier(step) or is_regressor(step)
    return hasattr(step, "predict") and not isinstance(step, type)


def _is_table(samples: Any, steps: list[tuple[str, Any]]) -> bool:
    """Whether the samples are rows of features already."""
    if any(_describes_images(step) for _, step in steps):
        return False
    return len(samples.shape) == 2 if hasattr(samples, "shape") else all(np.ndim(row) == 1 for row in samples[:1])


def _parts(step: Any) -> list[Any]:
    """The step, and whatever is nested in it."""
    return [step, *step.get_params().values()] if isinstance(step, BaseEstimator) else [step]


def _describes_images(step: Any) -> bool:
    return any(isinstance(part, Descriptor) for part in _parts(step))


def _orders_or_describes(step: Any) -> bool:
    inner_steps = [inner for _, inner in getattr(step, "steps", [])]
    is_ordering = isinstance(getattr(step, "estimator", step), Ordering)  # It may be frozen.
    return is_ordering or _describes_images(step) or any(map(_orders_or_describes, inner_steps))


def _transform(steps: list[Any], samples: Any) -> Any:
    for step in steps:
        samples = step.transform(samples)
    return samples


def _repeated(values: Any, times: int) -> Any:
    return values if times == 1 or values is None else np.concatenate([values] * times)


def _joined(batches: list[Any]) -> Any:
    """The rows of all batches, as the kind of table that they are."""
    first = batches[0]
    if sparse.issparse(first):
        return sparse.vstack(batches)
    rows = np.concatenate(batches)
    return type(first)(dict(zip(first.columns, rows.T, strict=True))) if hasattr(first, "columns") else rows
