"""An ordering learned from examples of foreground and background."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ..._base import NeedsTargetsError, Pixels, load_sample
from ..._kernels.threads import interruptible
from .._base import Ordering
from .census import TrainingImages

_TRAINING_PIXELS = 10_000  # Of each class.


@dataclass(eq=False, repr=False)
class SupervisedOrdering(Ordering):
    """The color that a classifier finds more like the foreground is the greater.

    ``fit(X, y)`` takes a mask for each image: 1 or more on the foreground, 0 on the background, and −1 on
    pixels without a label.

    Parameters
    ----------
    estimator : classifier, optional
        Fitted on up to 10,000 pixels of each class; it needs ``decision_function`` or ``predict_proba``.
        The default is a logistic regression on standardized channels.
    color_space : str or None, default="auto"
        The space of the pixels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.

    Attributes
    ----------
    estimator_ : classifier
        The fitted clone.

    References
    ----------
    Velasco-Forero and Angulo, "Supervised ordering in ℝᵖ: application to morphological processing of hyperspectral
    images", 2011.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import SupervisedOrdering
    >>> image = np.array([[[0, 0, 255], [255, 255, 0], [90, 90, 200]]])
    >>> SupervisedOrdering().fit([image], [[[1, 0, -1]]]).order(image).ranks.tolist()
    [[2, 0, 1]]
    """

    estimator: Any = None
    _: KW_ONLY
    color_space: str | None = "auto"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The classifier's score for the foreground."""
        by_decision = hasattr(self.estimator_, "decision_function")
        score = self.estimator_.decision_function if by_decision else self.estimator_.predict_proba
        scores = interruptible(partial(score, colors), cost=1e4 * len(colors))  # A support vector machine is slow.
        yield scores if by_decision else scores[:, 1]

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Fit the classifier on the pixels that the masks in ``y`` label."""
        is_default = self.estimator is None
        estimator = _default_classifier() if is_default else self.estimator
        if not hasattr(estimator, "decision_function") and not hasattr(estimator, "predict_proba"):
            raise TypeError("`estimator` takes a classifier with decision_function or predict_proba, such as SVC().")
        if y is None or len(y) != len(images):
            raise NeedsTargetsError(
                "SupervisedOrdering learns from one mask per image. Call fit(images, masks) first, with 1 on the "
                "foreground, 0 on the background and -1 elsewhere."
            )
        classes: tuple[list[np.ndarray], list[np.ndarray]] = ([], [])
        for number, mask in enumerate(y):
            image = images.read(number)
            image, marks = image.in_memory(), image.align_map(load_sample(mask), blank=-1)
            if marks.shape != image.shape:
                raise ValueError(f"A mask has shape {marks.shape}. Give it its image's shape, {image.shape}.")
            for pixels, chosen in zip(classes, (marks == 0, marks > 0), strict=True):
                if (census := images.count(Pixels(image.stored, chosen & image.valid_map))) is not None:
                    pixels.append(census.sample(images.share(_TRAINING_PIXELS)))
        if not all(classes):
            raise ValueError("The masks hold one class only. Mark some foreground with 1 and some background with 0.")
        background, foreground = map(np.concatenate, classes)
        labels = np.repeat([0, 1], [len(background), len(foreground)])
        self.estimator_ = clone(estimator).fit(np.concatenate([background, foreground]), labels)


def _default_classifier() -> Any:
    from sklearn.linear_model import LogisticRegression  # Every command imports this file, and would wait for that.

    return make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000))
