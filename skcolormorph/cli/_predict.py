"""``skcolormorph predict``."""

import csv
import io
from collections.abc import Sequence
from itertools import chain, compress
from pathlib import Path
from typing import Any

import click
import numpy as np
from sklearn.base import is_classifier
from sklearn.pipeline import Pipeline

from .._base import ImageEstimator
from ..io import load_model
from ._files import expand, find_readable
from ._terminal import show_table, work_through

_BATCH = 16


def run(model: Path, images: Sequence[Path], as_csv: bool, skip_bad: bool, jobs: int) -> None:
    """Print the class of each image and, if the model has one, its probability."""
    classifier = load_model(model)
    if not (is_classifier(classifier) and _takes_images(classifier)):
        raise ValueError(f"'{model}' holds no classifier of images. Make one with `skcolormorph train`.")
    paths = expand(images)
    paths = list(compress(paths, find_readable(paths, skip_bad, jobs)))
    batches = [paths[start : start + _BATCH] for start in range(0, len(paths), _BATCH)]
    results = work_through(lambda batch: _classify(classifier, batch), batches, "Classifying", jobs, ahead=1)
    rows = list(chain.from_iterable(results))
    headers = ["image", "class", "probability"][: len(rows[0])]
    if as_csv:
        text = io.StringIO()
        csv.writer(text).writerows([headers, *([_inert(cell) for cell in row] for row in rows)])
        click.echo(text.getvalue().encode(errors="backslashreplace"), nl=False)
    else:
        show_table(headers, rows, numbers=len(headers) - 2)


def _takes_images(model: Any) -> bool:
    return any(isinstance(part, ImageEstimator) for part in model.get_params().values())


def _classify(classifier: Any, paths: list[Path]) -> list[tuple[str, ...]]:
    samples: Any = paths
    if isinstance(classifier, Pipeline):  # describe once, for both questions
        samples, classifier = classifier[:-1].transform(paths), classifier[-1]
    classes = classifier.predict(samples)
    columns = [map(str, paths), map(str, classes)]
    if hasattr(classifier, "predict_proba"):
        chosen = np.asarray(classes)[:, None] == classifier.classes_
        columns.append(map("{:.3f}".format, classifier.predict_proba(samples)[chosen]))
    return list(zip(*columns, strict=True))


def _inert(cell: str) -> str:
    """The cell, marked as text if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in "\t\r" else cell
