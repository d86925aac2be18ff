"""``skcolormorph predict``."""

import csv
import io
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import click
import numpy as np
from sklearn.base import is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from .._base import ImageEstimator
from ..io import load_model
from ._files import expand, report_failures
from ._program import MISTAKES, explain
from ._terminal import in_parallel, show_table, track

_BATCH = 16


def run(model: Path, images: Sequence[Path], as_csv: bool, skip_bad: bool, jobs: int) -> None:
    """Print the class of each image and, if the model has one, its probability."""
    classifier = load_model(model)
    if not (is_classifier(classifier) and _takes_images(classifier)):
        raise ValueError(f"'{model}' holds no classifier of images. Make one with `skcolormorph train`.")
    try:
        check_is_fitted(classifier)
    except NotFittedError:
        raise ValueError(f"The classifier in '{model}' is not trained. Fit it before saving it.") from None
    paths = expand(images)
    batches = [paths[start : start + _BATCH] for start in range(0, len(paths), _BATCH)]
    results = in_parallel(lambda batch: _answer(classifier, batch), batches, jobs, ahead=1)
    answers = list(zip(paths, track(chain.from_iterable(results), "Classifying", len(paths)), strict=True))
    report_failures([(path, answer) for path, answer in answers if isinstance(answer, str)], len(paths), skip_bad)
    rows = [(str(path), *answer) for path, answer in answers if not isinstance(answer, str)]
    headers = ["image", "class", "probability"][: len(rows[0])]
    if as_csv:
        text = io.StringIO()
        csv.writer(text).writerows([headers, *([_inert(cell) for cell in row] for row in rows)])
        click.echo(text.getvalue().encode(errors="backslashreplace"), nl=False)
    else:
        show_table(headers, rows, numbers=len(headers) - 2)


def _takes_images(model: Any) -> bool:
    return any(isinstance(part, ImageEstimator) for part in model.get_params().values())


def _answer(classifier: Any, paths: list[Path]) -> Sequence[tuple[str, ...] | str]:
    """Each image's class and probability, or why it has none."""
    try:
        return _classify(classifier, paths)
    except MISTAKES as error:
        if len(paths) == 1:
            return [explain(error, notes=False)]  # the note only names the file
    return [answer for path in paths for answer in _answer(classifier, [path])]


def _classify(classifier: Any, paths: list[Path]) -> list[tuple[str, ...]]:
    samples: Any = paths
    if isinstance(classifier, Pipeline):  # describe once, for both questions
        samples, classifier = classifier[:-1].transform(paths), classifier[-1]
    classes = classifier.predict(samples)
    columns = [map(str, classes)]
    if hasattr(classifier, "predict_proba"):
        chosen = np.asarray(classes)[:, None] == classifier.classes_
        columns.append(map("{:.3f}".format, classifier.predict_proba(samples)[chosen]))
    return list(zip(*columns, strict=True))


def _inert(cell: str) -> str:
    """The cell, marked as text if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in "\t\r" else cell
