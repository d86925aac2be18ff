"""``skcolormorph train``."""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from ..feature import make_texture_classifier
from ..feature._textures.pictures import read_picture
from ..io import save_model
from ..io._imread import read_sample
from ._collection import check_classes, collect, describe_groups
from ._experiment import experiment
from ._files import check_outputs, report_failures
from ._program import MISTAKES, explain
from ._report import write_report
from ._terminal import count, say, show_table, work_through


def run(
    folder: Path,
    *,
    model: Path | None,
    report: Path | None,
    search: bool,
    groups: str | None,
    robust: bool,
    signal: Sequence[str],
    skip_bad: bool,
    jobs: int,
) -> None:
    """Train on a folder, print the scores, and write the files that were asked for."""
    if signal and not robust:
        raise click.UsageError("--signal shapes the altered copies, and --no-robust makes none. Leave either out.")
    listed = collect(folder, groups)
    check_outputs([path for path in (model, report) if path], [*listed.paths, *folder.glob("*/*.txt")])
    names = np.unique(listed.labels)
    check_classes(listed, names, search)
    shapes = list(work_through(_measure, list(listed.paths), "Reading", jobs))
    failures = [(path, each) for path, each in zip(listed.paths, shapes, strict=True) if isinstance(each, str)]
    report_failures(failures, len(shapes), skip_bad)
    images = listed[[not isinstance(each, str) for each in shapes]]
    check_classes(images, names, search)
    say(f"{count(len(images.paths), 'image')} in {count(len(names), 'class')}{describe_groups(images)}.")

    outcome = experiment(images, make_texture_classifier(robust=robust, signal=signal), search, jobs)
    say(f"Accuracy {outcome.method}:")
    say()
    show_table(["features", "accuracy", "mistakes"], outcome.scores, numbers=2)
    say()
    if outcome.grid:
        say(outcome.grid.choice)
    if model:
        learned = [
            each for each, out in zip(shapes, listed.held_out, strict=True) if not (out or isinstance(each, str))
        ]
        outcome.model.image_shape_ = tuple(np.median(learned, axis=0).astype(int).tolist())  # for predict --map
        save_model(outcome.model, model)
        say(f"Wrote the model, trained on {count(len(outcome.features), 'image')}, to {model}")
    if report:
        write_report(report, folder, outcome, [path for path, _ in failures], jobs)
        say(f"Wrote the report to {report}")
    if not (model or report):
        say("Add --model FILE to keep the classifier, and --report FILE to see its mistakes.")


def _measure(path: Path) -> tuple[int, ...] | str:
    """An image's rows and columns, or why the classifier cannot take it."""
    try:
        return read_picture(read_sample(path))[0].shape[:2]
    except MISTAKES as error:
        return explain(error)
