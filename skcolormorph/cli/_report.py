"""The page that ``train --report`` writes: one file, with no script and nothing to fetch."""

import base64
import html
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from io import BytesIO
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image
from sklearn.feature_selection import f_classif
from sklearn.metrics import confusion_matrix

from .. import __version__
from .._base import load_sample
from .._jobs.classifiers.experiment import Outcome
from .._jobs.classifiers.search import Grid
from .._jobs.messages import count, printable
from .._jobs.pictures import shrink
from .._jobs.writing import write_bytes
from ..plot._canvas import viewable

_MAX_CLASSES, _MAX_MISTAKES, _MAX_FEATURES = 30, 60, 15
_THUMBNAIL = 128
_REDUNDANT = 0.9  # The correlation past which a feature only repeats another.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class _Markup(str):
    """Text that is HTML already. Any other string is escaped on its way into the page."""


def _tag(name: str, /, *children: object, **attributes: str) -> _Markup:
    opening = "".join(f' {key.strip("_")}="{html.escape(printable(text))}"' for key, text in attributes.items())
    content = "".join(each if isinstance(each, _Markup) else html.escape(printable(each)) for each in children)
    return _Markup(f"<{name}{opening}>" + ("" if name in ("img", "meta") else f"{content}</{name}>"))


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> _Markup:
    head = _tag("tr", *(_tag("th", header, scope="col") for header in headers))
    body = (_tag("tr", _tag("th", row[0], scope="row"), *(_tag("td", cell) for cell in row[1:])) for row in rows)
    return _tag("table", _tag("thead", head), _tag("tbody", *body))


def write_report(path: Path, folder: Path, outcome: Outcome, skipped: Iterable[Path], n_jobs: int) -> None:
    """Write the scores, search, confusions, mistakes and most telling features of a training run."""
    title = f"Texture classifier for {folder.resolve().name}"
    head = _tag(
        "head",
        _tag("meta", charset="utf-8"),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("meta", **{"http-equiv": "Content-Security-Policy", "content": _POLICY}),
        _tag("title", title),
        _tag("style", _Markup((files(__package__) / "report.css").read_text("utf-8"))),
    )
    body = _tag(
        "body",
        _tag("h1", title),
        _tag("section", _tag("h2", "Scores"), *_scores(outcome, folder, skipped), id="scores"),
        _tag("section", _tag("h2", "Under changed conditions"), *_changes(outcome, n_jobs), id="changes"),
        _tag("section", _tag("h2", "The search"), *_search(outcome.grid), id="search") if outcome.grid else "",
        _tag("section", _tag("h2", "Confusion matrix"), *_confusions(outcome), id="confusions"),
        _tag("section", _tag("h2", "Misclassified images"), *_mistakes(outcome, folder), id="mistakes"),
        _tag("section", _tag("h2", "Most telling features"), *_features(outcome), id="features"),
        _tag("footer", f"Made by skcolormorph {__version__}."),
    )
    write_bytes(path, f"<!doctype html>\n{_tag('html', head, body, lang='en')}\n".encode())


def _scores(outcome: Outcome, folder: Path, skipped: Iterable[Path]) -> Iterable[_Markup]:
    classes = count(len(set(outcome.trained.labels)), "class")
    yield _tag("p", f"Trained on {count(len(outcome.features), 'image')} in {classes}. Accuracy {outcome.method}:")
    yield _table(["Features", "Accuracy", "Mistakes"], outcome.scores)
    note = f"The baseline takes the class of the image with the nearest {outcome.baseline_name}."
    if outcome.trained.groups is None:
        note += " Tiles cut from one photograph resemble each other, which flatters both scores: see --groups."
    yield _tag("p", note, class_="note")
    if unread := [_tag("li", path.relative_to(folder)) for path in skipped]:
        yield _tag("details", _tag("summary", f"{count(len(unread), 'skipped image')}"), _tag("ul", *unread))


def _changes(outcome: Outcome, n_jobs: int) -> Iterable[_Markup]:
    number, scores = outcome.under_changes(n_jobs)
    yield _tag(
        "p",
        f"Accuracy on {count(number, 'image')}, each changed as another camera or light might change it, and then "
        "classified by a model that was trained without it.",
    )
    rows = ((name, *(f"{100 * share:.1f} %" for share in shares)) for name, shares in scores.items())
    yield _table(["Change", *map(str.capitalize, outcome.classifier_names)], rows)
    if signal := getattr(outcome.model, "signal", ()):
        note = f"The classifier was told that {' and '.join(signal)} can tell classes apart, so changing it misleads."
        yield _tag("p", note, class_="note")


def _search(grid: Grid) -> Iterable[_Markup]:
    from matplotlib.figure import Figure

    from .. import plot

    figure = Figure(figsize=(8.5, 3.6), layout="constrained")
    plot.search({"params": grid.settings, "mean_test_accuracy": grid.scores}, ax=figure.subplots())
    figure.savefig(content := BytesIO(), format="png", dpi=160)
    yield _tag("p", grid.choice)
    yield _image(content, "png", "The accuracy under each ordering and alpha, as a heat map")
    yield _tag(
        "p",
        "Orderings are compared on the features that they affect, within the training images. The best of many "
        "scores is too high by luck. The accuracy at the top is not: it is that of images which the search never saw.",
        class_="note",
    )


def _natural_sort_key(name: str) -> list[str | int]:
    """A key that puts class 2 before class 10."""
    return [int(part) if number % 2 else part for number, part in enumerate(re.split(r"(\d+)", name.casefold()))]


def _confusions(outcome: Outcome) -> Iterable[_Markup]:
    names = np.array(sorted(np.unique(outcome.trained.labels), key=_natural_sort_key))
    matrix = confusion_matrix(outcome.tested.labels, outcome.predicted, labels=names)
    sizes, right = matrix.sum(axis=1), matrix.diagonal()
    included = list(range(len(names)))
    text = "Rows are the true classes, and columns the predicted ones."
    if len(names) > _MAX_CLASSES:
        wrong = matrix - np.diag(right)
        worst_first = np.argsort(-wrong, axis=None, kind="stable")[: np.count_nonzero(wrong)]
        involved = dict.fromkeys(np.column_stack(np.unravel_index(worst_first, wrong.shape)).ravel().tolist())
        included = sorted(list(involved)[:_MAX_CLASSES] or included[:_MAX_CLASSES])
        text += (
            f" Of the {len(names)} classes, the {len(included)} {'most confused' if involved else 'first'} are shown."
        )

    def cell(true: int, given: int) -> _Markup:
        if not (number := matrix[true, given]):
            return _tag("td")
        return _tag(
            "td",
            number,
            class_="right" if true == given else "wrong",
            style=f"--share:{number / sizes[true]:.2f}",
            title=f"{names[true]} taken for {names[given]}",
        )

    head = _tag("tr", _tag("td"), *(_tag("th", _tag("span", name), scope="col") for name in names[included]))
    rows = (_tag("tr", _tag("th", names[row], scope="row"), *(cell(row, col) for col in included)) for row in included)
    yield _tag("p", text)
    yield _tag("div", _tag("table", _tag("thead", head), _tag("tbody", *rows), class_="matrix"), class_="wide")
    by_class = sorted((right[row] / sizes[row], names[row], sizes[row]) for row in np.flatnonzero(sizes))
    table = _table(["Class", "Accuracy", "Images"], ((n, f"{100 * s:.1f} %", k) for s, n, k in by_class))
    yield _tag("details", _tag("summary", "Accuracy of every class, worst first"), table)


def _mistakes(outcome: Outcome, folder: Path) -> Iterable[_Markup]:
    tested, trained = outcome.tested, outcome.trained
    wrong = np.flatnonzero(outcome.predicted != tested.labels)
    if not wrong.size:
        yield _tag("p", "Every image was classified correctly.")
        return
    included = wrong[np.linspace(0, len(wrong) - 1, min(len(wrong), _MAX_MISTAKES)).round().astype(int)]
    which = f"{len(included)} of the {len(wrong):,} mistakes, each" if len(included) < len(wrong) else "Each mistake"
    yield _tag("p", f"{which} beside the most similar training image of the class that it was taken for.")
    figures = []
    spreads = np.maximum(outcome.features.std(axis=0), 1e-9)
    for row in included:
        path, true, given = tested.paths[row], tested.labels[row], outcome.predicted[row]
        name = str(path.relative_to(folder))
        caption = _tag("figcaption", _tag("b", true), " taken for ", _tag("b", given), _tag("small", name))
        members = trained.labels == given
        distances = np.abs((outcome.features[members] - outcome.tested_features[row]) / spreads).sum(axis=1)
        example = trained.paths[members][distances.argmin()]
        figures.append(_tag("figure", _thumbnail(path, name), _thumbnail(example, f"An example of {given}"), caption))
    yield _tag("div", *figures, class_="gallery")


def _thumbnail(path: Path, description: str) -> _Markup:
    picture = Image.fromarray(viewable(shrink(load_sample(path), 4 * _THUMBNAIL)[0])).convert("RGB")
    picture.thumbnail((_THUMBNAIL, _THUMBNAIL))
    picture.save(content := BytesIO(), "JPEG", quality=90)
    return _image(content, "jpeg", description)


def _image(content: BytesIO, kind: str, description: str) -> _Markup:
    return _tag("img", src=f"data:image/{kind};base64,{base64.b64encode(content.getvalue()).decode()}", alt=description)


def _features(outcome: Outcome) -> Iterable[_Markup]:
    features, labels = outcome.features, outcome.trained.labels
    with warnings.catch_warnings(action="ignore"):  # about features that are constant, as hue is in gray images
        ratios = np.nan_to_num(f_classif(features, labels)[0], posinf=1e300)
    classes = len(set(labels))
    # The F ratio is converted to η², the share of the variance, which is easier to read.
    explained = np.abs(ratios) / (np.abs(ratios) + (len(labels) - classes) / (classes - 1))
    names = outcome.model[0].get_feature_names_out()
    yield _tag(
        "p",
        "The share of each feature's variance that lies between the classes, rather than within them. "
        "A feature that nearly repeats one above it is left out.",
    )
    yield _table(
        ["Feature", "Share", ""],
        (
            (names[best], f"{100 * explained[best]:.1f} %", _tag("meter", value=f"{explained[best]:.3f}"))
            for best in islice(_distinct(features, np.argsort(-explained, kind="stable")), _MAX_FEATURES)
        ),
    )


def _distinct(features: np.ndarray, order: Iterable[int]) -> Iterator[int]:
    """The columns in that order, without the constant ones and those that repeat an earlier one."""
    scores = (features - features.mean(axis=0)) / np.maximum(features.std(axis=0), 1e-9)
    is_candidate = np.ptp(features, axis=0) >= 1e-9
    for column in order:
        if is_candidate[column]:
            yield column
            is_candidate &= np.abs(scores[:, column] @ scores) / len(scores) <= _REDUNDANT
