"""Classifying files with a saved model."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import is_classifier
from sklearn.exceptions import NotFittedError

from ..._base import ImageEstimator
from ...feature._fitted_classifier import FittedClassifier
from ...io import load_model
from ..models import WHICH_COMMAND
from ..paths import expand_folders
from ..runner import run_over_files
from ..tables import Number

NO_CLASS = "none of these"
_GROUP_SIZE = 16


def load_classifier(path: Path, reject: bool) -> FittedClassifier:
    """The classifier of whole images in a model file."""
    model = load_model(path)
    if not (is_classifier(model) and any(isinstance(part, ImageEstimator) for part in model.get_params().values())):
        raise ValueError(f"'{path}' holds no classifier of images. Make one with `skcolormorph train`. {WHICH_COMMAND}")
    try:
        return FittedClassifier(model, reject)
    except NotFittedError:
        raise ValueError(f"The classifier in '{path}' is not trained. Fit it before saving it.") from None


def classify_files(
    classifier: FittedClassifier, sources: Sequence[Path], skip_bad: bool, n_jobs: int
) -> tuple[list[str], list[list[Any]]]:
    """The headers of a table, and a row for each image."""
    paths, classify = expand_folders(sources), partial(_classify, classifier)
    run = run_over_files(paths, classify, label="Classifying", n_jobs=n_jobs, group_size=_GROUP_SIZE)
    run.report_failures(skip_bad)
    return list(run.results[0]), [list(row.values()) for row in run.results]


def _classify(classifier: FittedClassifier, paths: list[Path]) -> list[dict[str, str]]:
    features, last_step = classifier.describe(paths), classifier.last_step
    classes = np.asarray(last_step.predict(features))
    rows = [{"image": str(path), "class": str(name)} for path, name in zip(paths, classes, strict=True)]
    if classifier.has_probabilities:
        probabilities = last_step.predict_proba(features)[classes[:, None] == last_step.classes_]
        for row, probability in zip(rows, probabilities, strict=True):
            row["probability"] = Number(f"{probability:.3f}")
    if classifier.reject:
        for row, score in zip(rows, last_step.score_samples(features), strict=True):
            row["familiarity"] = Number(f"{score:.2f}")
            if score < 0:
                row |= {"class": NO_CLASS, "probability": ""}
    return rows
