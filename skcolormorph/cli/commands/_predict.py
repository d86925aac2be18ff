"""``skcolormorph predict``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..._jobs.messages import count
from ..._jobs.tables import as_csv
from .._options import INPUT, INPUT_FILE, ExpandedPath, jobs_option, overwrite_option, skip_bad_option
from .._program import Command
from .._terminal import say, show_table


@click.command(cls=Command)
@click.argument("model", type=INPUT_FILE)
@click.argument("images", type=INPUT, nargs=-1, required=True)
@click.option("--csv", "in_csv", is_flag=True, help="Print CSV in place of a table.")
@click.option("--reject", is_flag=True, help="Answer 'none of these' for what is unlike every class.")
@click.option(
    "--map",
    "maps",
    type=ExpandedPath(),
    metavar="OUTPUT",
    help="Classify each image in tiles, and write its label map and an overlay. A folder, or a file for one image.",
)
@click.option(
    "--tile", type=click.IntRange(8, 2**31), metavar="SIDE", help="In pixels.  [default: the training images' size]"
)
@click.option(
    "--overlap",
    type=click.FloatRange(0, 0.9),
    metavar="SHARE",
    help="How much of a tile's side its neighbor shares. More gives a finer map, slowly.  [default: 0.5]",
)
@overwrite_option
@skip_bad_option
@jobs_option
def predict(
    model: Path,
    images: Sequence[Path],
    in_csv: bool,
    reject: bool,
    maps: str | None,
    tile: int | None,
    overlap: float | None,
    overwrite: bool,
    skip_bad: bool,
    jobs: int,
) -> None:
    """Classify images, or folders of them, with a saved model.

    \b
    Examples:
      skcolormorph predict woods.skops board.jpg
      skcolormorph predict woods.skops new/ --reject --csv > classes.csv
      skcolormorph predict land.skops scene.tif --map cover.tif
    """
    from ..._jobs.classifiers.prediction import classify_files, load_classifier
    from ..._jobs.guard import check_results
    from ..._jobs.label_maps.by_tiles import files_of_maps, map_files
    from ..._jobs.label_maps.files import plan_maps

    if maps is None and (tile or overlap is not None or overwrite):
        raise click.UsageError("--tile, --overlap and --overwrite belong to --map. Add it, or leave them out.")
    classifier = load_classifier(model, reject)
    if maps is None:
        headers, rows = classify_files(classifier, images, skip_bad, jobs)
        _show(headers, rows, in_csv, n_numeric=len(headers) - 2)
        return

    tile_shape = (tile, tile) if tile else getattr(classifier.model, "image_shape_", None)
    if tile_shape is None:
        raise click.UsageError("The model does not say how large its training images were. Give their side as --tile.")
    outputs = plan_maps(images, maps)
    check_results(files_of_maps(outputs), [model, *outputs], overwrite=overwrite)
    run = map_files(classifier, outputs, tile_shape, 0.5 if overlap is None else overlap, jobs)
    rows = [
        [str(path), name, color, label, n_pixels]
        for path, legend in run.done
        for label, name, color, n_pixels in legend
        if n_pixels
    ]
    if rows:
        _show(["image", "class", "color", "label", "pixels"], rows, in_csv, n_numeric=2)
    if rows and not in_csv:
        say()
        say(f"Wrote {count(len(run.done), 'map')} to {maps}, each with its overlay and its classes.")
    run.report_failures(skip_bad)


def _show(headers: list[str], rows: list[list[Any]], in_csv: bool, n_numeric: int) -> None:
    if in_csv:
        click.echo(as_csv(headers, rows), nl=False)
    else:
        show_table(headers, rows, n_numeric=n_numeric)
