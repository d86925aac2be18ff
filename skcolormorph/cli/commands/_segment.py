"""``skcolormorph segment``."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from ..._jobs.messages import about_files, count, warn
from .._options import INPUT, OUTPUT_FILE, ExpandedPath, jobs_option, overwrite_option, skip_bad_option
from .._program import Command
from .._terminal import say, show_table


@click.command(cls=Command)
@click.argument("images", type=INPUT, nargs=-1, required=True)
@click.option("--strokes", type=INPUT, help="Learn from this file, or from a folder of files named like their images.")
@click.option("--model", type=OUTPUT_FILE, help="With --strokes, where to save the model. Without, the model to use.")
@click.option(
    "-o", "--output", type=ExpandedPath(), metavar="FOLDER", help="Where to write label maps, overlays and objects."
)
@click.option(
    "--objects",
    metavar="CLASS",
    multiple=True,
    help="The number or color of a class whose objects are measured; may be repeated, or 'none'.  "
    "[default: all but the one that covers most of the painted images]",
)
@click.option(
    "--diameter",
    type=click.FloatRange(1, 2**31),
    metavar="PIXELS",
    help="The usual width of an object.  [default: found in each image]",
)
@click.option(
    "--min-size",
    type=click.IntRange(1),
    metavar="PIXELS",
    help="Also drop the objects of fewer pixels.  [default: none, or 10 with --indent]",
)
@click.option(
    "--indent",
    type=click.FloatRange(0, 1),
    metavar="SHARE",
    help="Take the class's mask as it is, and part it at necks that are this much narrower, such as 0.05. "
    "1 parts none.",
)
@overwrite_option
@skip_bad_option
@jobs_option
def segment(
    images: Sequence[Path],
    strokes: Path | None,
    model: Path | None,
    output: str | None,
    objects: Sequence[str],
    diameter: float | None,
    min_size: int | None,
    indent: float | None,
    overwrite: bool,
    skip_bad: bool,
    jobs: int,
) -> None:
    """Segment images from a few painted strokes, and measure the objects.

    Paint a few strokes on each class, the background too, each in a color of its own. Use a
    transparent layer in any image editor, and save that layer as a PNG. A file of numbers
    will do as well, with 0 where nothing is painted. Not every image needs strokes.
    A stack's strokes are a stack of numbers, and its objects are found across its depth.

    \b
    Examples:
      skcolormorph segment cells.png --strokes painted.png --output results/
      skcolormorph segment slides/ --strokes strokes/ --model nuclei.skops
      skcolormorph segment new/ --model nuclei.skops --output results/ --objects red
    """
    from ..._jobs.guard import check_results
    from ..._jobs.label_maps import by_pixels
    from ..._jobs.label_maps.classes import choose_classes, colors_of, find_background
    from ..._jobs.label_maps.files import plan_maps
    from ..._jobs.label_maps.object_table import write_object_tables
    from ..._jobs.label_maps.objects import ObjectFinder
    from ..._jobs.label_maps.strokes import find_strokes, pair_strokes
    from ..._jobs.models import load_trained
    from ..._jobs.paths import find_inputs
    from ...io import save_model
    from ...segmentation import PixelClassifier

    saved_model, loaded_model = (model, None) if strokes else (None, model)
    if not (strokes or model):
        raise click.UsageError("Give --strokes to learn from, or the --model that an earlier run saved.")
    if output is None and not saved_model:
        raise click.UsageError(f"Give --output FOLDER for the results{', or --model FILE to save' if strokes else ''}.")
    measures = output is not None and list(objects) != ["none"]
    finder = ObjectFinder(min_size, diameter, indent)
    if (finder != ObjectFinder() and not measures) or (objects and output is None):
        raise click.UsageError(
            "No objects are measured without --output, or with --objects none. Leave their options out."
        )
    if diameter is not None and indent is not None:
        raise click.UsageError("--indent parts a mask whatever the size of its objects. Leave it or --diameter out.")

    stroke_files = find_strokes(strokes) if strokes else []
    outputs = {} if output is None else plan_maps(images, output, without=stroke_files)
    paths = list(outputs or find_inputs(images, without=stroke_files))
    table = by_pixels.objects_table_path(Path(output), outputs) if output is not None and measures else None
    results = [*by_pixels.files_of_segmentations(outputs, measures), *filter(None, [table])]
    inputs = [*paths, *stroke_files, *filter(None, [loaded_model])]
    check_results(results, inputs, overwrite=overwrite, saved_model=saved_model)

    if loaded_model:
        classifier = load_trained(loaded_model, PixelClassifier, "--strokes")
    else:
        classifier = _learn(pair_strokes(stroke_files, paths), skip_bad, jobs)
    colors = colors_of(classifier)
    background = find_background(classifier, paths) if measures and not objects else None
    counted = choose_classes(objects, colors) if measures else []
    if background is not None:
        counted = [label for label in colors if label != background]
    if saved_model:
        save_model(classifier, saved_model)
        say(f"Wrote the model to {saved_model}")
    if not outputs:
        return

    run = by_pixels.Segmenter(classifier, outputs, counted, finder, jobs).run()
    if run.done:
        _show_classes(run.results, colors, counted)
        if not measures and (stale := by_pixels.earlier_objects(Path(str(output)), outputs)):
            warn(about_files("Left from an earlier run, and it may not match the new label maps.", stale))
        say(f"Wrote the label maps and overlays of {count(len(run.done), 'image')} to {output}")
    if run.done and table:
        write_object_tables(table, [each for result in run.results for each in result.tables])
        n_objects = sum(result.n_objects.total() for result in run.results)
        names = " and ".join(f"class {label} ({colors[label]})" for label in counted)
        say(f"Wrote {count(n_objects, 'object')} of {names} to {table}")
        if empty := [path for path, result in run.done if result.tables and not result.n_objects.total()]:
            say(about_files("No object was found, so the table has no row.", empty))
        if background is not None:
            say(f"Class {background} was taken for the background, since it covers most. --objects chooses otherwise.")
    run.report_failures(skip_bad)


def _learn(pairs: Mapping[Path, Path], skip_bad: bool, jobs: int) -> Any:
    from ..._jobs.label_maps.strokes import learn_from_strokes, read_strokes

    strokes = read_strokes(pairs, skip_bad)
    say(f"Learning from the strokes on {count(len(strokes.images), 'image')}:")
    say()
    rows = [(str(label), color, f"{strokes.n_painted(label):,}") for label, color in strokes.colors.items()]
    show_table(["class", "color", "painted pixels"], rows, n_numeric=1)
    say()
    return learn_from_strokes(strokes, jobs)


def _show_classes(results: Sequence[Any], colors: Mapping[int, str], counted: Sequence[int]) -> None:
    n_pixels = {label: sum(result.n_pixels[label] for result in results) for label in colors}
    total, rows = max(sum(n_pixels.values()), 1), []
    for label, color in colors.items():
        n_objects = f"{sum(result.n_objects[label] for result in results):,}" if label in counted else ""
        rows.append((str(label), color, f"{100 * n_pixels[label] / total:.1f} %", n_objects))
    show_table(["class", "color", "area", "objects"], rows, n_numeric=2)
    say()
