"""A fitted classifier of whole images, taken apart so that each image is described only once."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from .._base import ImageEstimator
from ._discriminant import KernelDiscriminant


class FittedClassifier:
    """A model's `last_step`, and the steps that describe images for it. It may `reject` what is like no class."""

    def __init__(self, model: Any, reject: bool) -> None:
        if not isinstance(model, BaseEstimator) or not is_classifier(model):
            raise TypeError(
                f"`model` takes a classifier of whole images, not a {type(model).__name__}. "
                "Fit make_texture_classifier(), or read a saved model with io.load_model."
            )
        try:
            check_is_fitted(model)
        except NotFittedError:
            raise NotFittedError("The classifier is not trained. Fit it first.") from None
        model = getattr(model, "best_estimator_", model)
        is_pipeline = isinstance(model, Pipeline)
        self.first_steps: Any = model[:-1] if is_pipeline else None
        self.last_step: Any = model[-1] if is_pipeline else model
        if isinstance(self.last_step, ImageEstimator):
            raise TypeError(
                f"A {type(self.last_step).__name__} classifies each pixel. Call its predict method instead."
            )
        if not is_pipeline and hasattr(model, "n_features_in_"):
            raise TypeError(f"A {type(model).__name__} takes features. Give the Pipeline that describes images for it.")
        if reject and not isinstance(self.last_step, KernelDiscriminant):
            raise ValueError("Rejecting needs a KernelDiscriminant as the last step. Use make_texture_classifier().")
        if reject:  # A model that was stored without this score says so here, and not for every image.
            self.last_step.score_samples(np.zeros((1, self.last_step.n_features_in_)))
        self.model, self.reject = model, reject

    @property
    def has_probabilities(self) -> bool:
        """Whether the last step has ``predict_proba``."""
        return hasattr(self.last_step, "predict_proba")

    @property
    def n_answers(self) -> int:
        """The number of classes, and one more if the classifier may reject."""
        return len(self.last_step.classes_) + int(self.reject)

    def describe(self, images: list[Any]) -> Any:
        """What the last step takes for these images."""
        return self.first_steps.transform(images) if self.first_steps else images

    def vote(self, images: list[Any]) -> np.ndarray:
        """Each image's weight for each class, and then, if the classifier may reject, for none of them."""
        features = self.describe(images)
        if self.has_probabilities:
            votes = self.last_step.predict_proba(features)
        else:
            votes = np.asarray(self.last_step.predict(features))[:, None] == self.last_step.classes_
        if not self.reject:
            return votes
        is_unfamiliar = self.last_step.score_samples(features) < 0
        # A tile across two classes is like neither, so it must not outvote one that lies within a class.
        return np.column_stack([votes * ~is_unfamiliar[:, None], is_unfamiliar / 2])
