"""``skcolormorph inspect``."""

from collections.abc import Sequence
from pathlib import Path

import click

from ..._jobs.messages import count
from .._options import INPUT, OUTPUT_FILE, ExpandedPath, jobs_option, overwrite_option, skip_bad_option
from .._program import Command
from .._terminal import say, show_table


@click.command(cls=Command)
@click.argument("images", type=INPUT, nargs=-1)
@click.option("--sound", type=INPUT, multiple=True, help="A folder or file of sound samples; may be repeated.")
@click.option("--model", type=OUTPUT_FILE, help="With --sound, where to save the model. Without, the model to use.")
@click.option(
    "-o", "--output", type=ExpandedPath(), metavar="FOLDER", help="Where to write heat-map overlays and verdicts.csv."
)
@click.option(
    "--max-false-alarm",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="SHARE",
    help="The share of sound images that may be rejected.  [default: 0.05]",
)
@overwrite_option
@skip_bad_option
@jobs_option
def inspect(
    images: Sequence[Path],
    sound: Sequence[Path],
    model: Path | None,
    output: str | None,
    max_false_alarm: float | None,
    overwrite: bool,
    skip_bad: bool,
    jobs: int,
) -> None:
    """Find defects on any surface, after learning from sound samples alone.

    Give twenty or more pictures of sound parts, taken as the others will be. An image is faulty
    if its heat is above 1 anywhere. Without --output, the verdicts are printed.

    \b
    Examples:
      skcolormorph inspect --sound good/ --model canvas.skops
      skcolormorph inspect today/ --model canvas.skops --output results/
      skcolormorph inspect part.png --sound good/
    """
    from ..._jobs.guard import check_results
    from ..._jobs.inspection import verdicts
    from ..._jobs.inspection.model import learn_from_files
    from ..._jobs.models import load_trained
    from ..._jobs.paths import expand_folders
    from ..._jobs.tables import as_csv
    from ..._jobs.writing import write_bytes
    from ...io import save_model
    from ...segmentation import SurfaceInspector

    _check_request(images, sound, model, output, max_false_alarm)
    saved_model, loaded_model = (model, None) if sound else (None, model)
    samples = list(dict.fromkeys(expand_folders(sound)))
    overlays = verdicts.plan_overlays(images, output) if images else {}
    table = Path(output, verdicts.TABLE_NAME) if output else None
    results = [path for path in [*overlays.values(), table] if path]
    inputs = [*overlays, *samples, *filter(None, [loaded_model])]
    check_results(results, inputs, overwrite=overwrite, saved_model=saved_model)

    if loaded_model:
        inspector = load_trained(loaded_model, SurfaceInspector, "--sound")
    else:
        inspector = learn_from_files(samples, max_false_alarm, skip_bad, jobs)
        n_sound = len(inspector.sound_scores_)
        say(f"Learned from {count(n_sound, 'sound image')}.")
        if (n_sound + 1) * inspector.max_false_alarm < 1:
            say("The threshold is extrapolated from these few, so more sound images may be rejected than you allow.")
    if saved_model:
        save_model(inspector, saved_model)
        say(f"Wrote the model to {saved_model}")
    if not overlays:
        return

    run = verdicts.inspect_files(inspector, overlays, jobs)
    rows = verdicts.table_rows(run, list(overlays))
    if run.done:
        if table:
            write_bytes(table, as_csv(verdicts.HEADERS, rows))
            say(f"Wrote {count(len(run.done), 'overlay')} to {output}, and the verdicts to {table}")
        else:
            show_table(verdicts.HEADERS, rows, n_numeric=4)
            say()
        say(f"Faulty: {sum(verdict.is_faulty for verdict in run.results):,} of {count(len(run.done), 'image')}.")
    run.report_failures(skip_bad)


def _check_request(
    images: Sequence[Path], sound: Sequence[Path], model: Path | None, output: str | None, false_alarm: float | None
) -> None:
    if not (sound or model):
        raise click.UsageError("Give --sound samples to learn from, or the --model that an earlier run saved.")
    if not images and not sound:
        raise click.UsageError("Give the images to inspect.")
    if not images and (output or not model):
        raise click.UsageError("Give the images to inspect; or to learn only, --model FILE and no --output.")
    if false_alarm is not None and not sound:
        raise click.UsageError("A saved model keeps its threshold. Leave --max-false-alarm out, or add --sound.")
