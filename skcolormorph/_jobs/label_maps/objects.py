"""From a classifier's answers to numbered objects: which classes are counted, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...segmentation import PixelClassifier, detect_objects, split_objects
from ...segmentation._strokes.ensemble import StrokeEnsemble

_MIN_SPLIT_SIZE = 10  # A mask that is only split has specks, which nothing else removes.


@dataclass(frozen=True)
class Prediction:
    """A map of `labels`, 0 where the image is missing, and the `probabilities` of the `classes` if there are any."""

    labels: np.ndarray
    classes: list[int]
    probabilities: np.ndarray | None

    @classmethod
    def of(cls, classifier: PixelClassifier, image: Any) -> Self:
        """Classify an image. A classifier of planes takes a volume plane by plane."""
        by_planes = image.ndim == 4 and classifier.n_axes_ == 2
        samples = list(image) if by_planes else [image]

        def joined(results: Sequence[Any]) -> np.ndarray:
            return np.stack([np.asarray(each) for each in results]) if by_planes else np.asarray(results[0])

        probabilities = joined(classifier.predict_proba(samples)) if hasattr(classifier, "predict_proba") else None
        if probabilities is not None and isinstance(classifier.estimator_, StrokeEnsemble):
            labels = classifier.classes_[probabilities.argmax(axis=-1)] * ~np.isnan(probabilities[..., 0])
        else:  # Another classifier need not predict its most probable class.
            labels = joined(classifier.predict(samples))
        return cls(labels, classifier.classes_.tolist(), probabilities)

    def corrected(self, labels: np.ndarray) -> Self:
        """This prediction after a user has painted over its labels. What was painted is certain."""
        classes = sorted({*self.classes, *np.unique(labels).tolist()} - {0})
        if self.probabilities is None:
            return type(self)(labels, classes, None)
        probabilities = np.zeros((*labels.shape, len(classes)), np.float32)
        probabilities[..., np.searchsorted(classes, self.classes)] = self.probabilities
        painted = labels != self.labels
        probabilities[painted] = labels[painted][:, None] == classes
        return type(self)(np.where(self.labels > 0, labels, 0), classes, probabilities)

    def evidence(self, label: int) -> np.ndarray:
        """A class's probability against its strongest rival, so above ½ just where it wins; NaN where missing."""
        if self.probabilities is None:
            return np.where(self.labels > 0, self.labels == label, np.float32(np.nan))
        index = self.classes.index(label)
        own, rival = self.probabilities[..., index], np.delete(self.probabilities, index, axis=-1).max(axis=-1)
        return np.where(self.labels > 0, own / np.maximum(own + rival, np.float32(1e-9)), np.float32(np.nan))


@dataclass(frozen=True)
class ObjectFinder:
    """Detects objects; or given an `indent`, only splits the class's mask. Sizes are in pixels."""

    min_size: int | None = None
    diameter: float | None = None
    indent: float | None = None

    def find(
        self, prediction: Prediction, counted: Sequence[int], image: Any, spacing: Sequence[float]
    ) -> tuple[np.ndarray, list[int]]:
        """The objects of all `counted` classes, numbered from 1, and the class of each."""
        objects, classes = np.zeros(prediction.labels.shape, np.int32), list[int]()
        min_size = self.min_size or (1 if self.indent is None else _MIN_SPLIT_SIZE)
        for label in counted:
            found = self._find_class(prediction, label, image, spacing)
            # An object may have closed over pixels of another class, whose own objects need them.
            found[(objects > 0) | np.isin(prediction.labels, [other for other in counted if other != label])] = 0
            kept = np.bincount(found.reshape(-1)) >= min_size
            kept[0] = False
            objects += ((np.cumsum(kept) + len(classes)) * kept).astype(np.int32)[found]
            classes += [label] * int(kept.sum())
        return objects, classes

    def _find_class(self, prediction: Prediction, label: int, image: Any, spacing: Sequence[float]) -> np.ndarray:
        if self.indent is not None:
            return split_objects(prediction.labels == label, indent=self.indent, spacing=spacing)
        diameter = self.diameter and self.diameter * spacing[-1]
        return detect_objects(prediction.evidence(label), image, diameter=diameter, spacing=spacing)


def doubts_about(counted: Sequence[int], n_pixels: Mapping[int, int]) -> list[str]:
    """A sentence for each counted class that covers most of an image, in which each class has so many pixels."""
    total = sum(n_pixels.values())
    return [
        f"Class {label} covers {100 * n_pixels[label] / total:.0f} % of the image, so it may be the background."
        for label in counted
        if 2 * n_pixels.get(label, 0) > total
    ]
