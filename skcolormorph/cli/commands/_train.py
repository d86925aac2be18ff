"""``skcolormorph train``."""

from collections.abc import Sequence
from pathlib import Path

import click

from ..._jobs.messages import count
from .._options import INPUT_FOLDER, OUTPUT_FILE, jobs_option, skip_bad_option
from .._program import Command
from .._terminal import say, show_table


@click.command(cls=Command)
@click.argument("folder", type=INPUT_FOLDER)
@click.option("--model", type=OUTPUT_FILE, help="Save the classifier, for `skcolormorph predict`. Replaces the file.")
@click.option("--report", type=OUTPUT_FILE, help="Write the results as one HTML page.")
@click.option("--search", is_flag=True, help="Also choose the ordering, its alpha and its reference color. Slower.")
@click.option(
    "--groups",
    metavar="PATTERN",
    help="Test only on slides, leaves or patients that were not learned from. PATTERN is a regular expression "
    "that finds one in a file's name, or 'folders' for CLASS/GROUP/IMAGE.",
)
@click.option(
    "--signal",
    type=click.Choice(["color", "size", "sharpness"]),
    multiple=True,
    help="What tells your classes apart, and must not be put down to the camera; may be repeated.",
)
@click.option(
    "--robust/--no-robust",
    default=True,
    help="Also learn from altered copies, to hold up under another camera or light.  [default: robust]",
)
@click.option(
    "--bands",
    is_flag=True,
    help="Take 1, 3 or 4 channels for bands in any units, not for gray, RGB or RGBA. Other numbers always are.",
)
@skip_bad_option
@jobs_option
def train(
    folder: Path,
    model: Path | None,
    report: Path | None,
    search: bool,
    groups: str | None,
    robust: bool,
    signal: Sequence[str],
    bands: bool,
    skip_bad: bool,
    jobs: int,
) -> None:
    """Train a texture classifier, and say how well it does.

    FOLDER has a subfolder of images per class, and the accuracy is cross-validated. An Outex
    suite, or a folder with train/ and test/ in it, is scored on its own test images.

    \b
    Examples:
      skcolormorph train woods/ --model woods.skops --report woods.html
      skcolormorph train tissue/ --groups 'patient([0-9]+)' --signal size
      skcolormorph train Outex_TC_00013/ --search
    """
    from ..._jobs.classifiers.collection import collect, describe_groups
    from ..._jobs.classifiers.experiment import experiment
    from ..._jobs.classifiers.screening import keep_usable
    from ..._jobs.guard import check_outputs
    from ...feature import make_texture_classifier
    from ...io import save_model
    from .._report import write_report

    if signal and not robust:
        raise click.UsageError("--signal shapes the altered copies, and --no-robust makes none. Leave either out.")
    listed = collect(folder, groups)
    check_outputs([path for path in (model, report) if path], [*listed.paths, *folder.glob("*/*.txt")])
    images, image_shape = keep_usable(listed, search, bands, skip_bad, jobs)
    classes = count(len(set(images.labels)), "class")
    kind = f" of {count(images.n_bands, 'band')}" if images.n_bands else ""
    say(f"{count(len(images.paths), 'image')}{kind} in {classes}{describe_groups(images)}.")

    template = make_texture_classifier(robust=robust, signal=signal, color_space=None if bands else "auto")
    outcome = experiment(images, template, search, jobs)
    say(f"Accuracy {outcome.method}:")
    say()
    show_table(["features", "accuracy", "mistakes"], outcome.scores, n_numeric=2)
    say()
    if outcome.grid:
        say(outcome.grid.choice)
    if model:
        outcome.model.image_shape_ = image_shape  # The size of the tiles of `predict --map`.
        ending = ", in place of the file that was there" if model.exists() else ""
        save_model(outcome.model, model)
        say(f"Wrote the model, trained on {count(len(outcome.features), 'image')}, to {model}{ending}")
    if report:
        skipped = sorted(set(listed.paths) - set(images.paths))
        write_report(report, folder, outcome, skipped, jobs)
        say(f"Wrote the report to {report}")
    if not (model or report):
        say("Add --model FILE to keep the classifier, and --report FILE to see its mistakes.")
