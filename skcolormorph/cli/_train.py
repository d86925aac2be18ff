"""``skcolormorph train``."""

from pathlib import Path

import numpy as np

from ..io import save_model
from ._experiment import check_classes, collect, experiment
from ._files import check_outputs, find_readable
from ._report import write_report
from ._terminal import count, say, show_table


def run(folder: Path, model: Path | None, report: Path | None, search: bool, skip_bad: bool, jobs: int) -> None:
    """Train on a folder, print the scores, and write the files that were asked for."""
    listed = collect(folder)
    check_outputs([path for path in (model, report) if path], [*listed.paths, *folder.glob("*/*.txt")])
    names = np.unique(listed.labels)
    check_classes(listed, names, search)
    readable = find_readable(list(listed.paths), skip_bad, jobs)
    images = listed[readable]
    check_classes(images, names, search)
    say(f"{count(len(images.paths), 'image')} in {count(len(names), 'class')}.")

    outcome = experiment(images, search, jobs)
    say(f"Accuracy {outcome.method}:")
    say()
    show_table(["features", "accuracy", "mistakes"], outcome.scores, numbers=2)
    say()
    if search:
        say(f"The search chose {', '.join(f'{name}={value}' for name, value in outcome.setting.items())}.")
    if model:
        save_model(outcome.model, model)
        say(f"Wrote the model, trained on {count(len(outcome.features), 'image')}, to {model}")
    if report:
        write_report(report, folder, outcome, skipped=listed.paths[[not each for each in readable]])
        say(f"Wrote the report to {report}")
    if not (model or report):
        say("Add --model FILE to keep the classifier, and --report FILE to see its mistakes.")
