"""The options and kinds of path that several commands share."""

import os
from pathlib import Path
from typing import Any

import click


class ExpandedPath(click.Path):
    """A path whose ``~`` is expanded even where the shell left it, so that every check sees the file that is meant."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(os.path.expanduser(value), param, ctx)  # noqa: PTH111, as Path drops a final slash


INPUT = ExpandedPath(exists=True, path_type=Path)
INPUT_FILE = ExpandedPath(exists=True, dir_okay=False, path_type=Path)
INPUT_FOLDER = ExpandedPath(exists=True, file_okay=False, path_type=Path)
OUTPUT_FILE = ExpandedPath(dir_okay=False, path_type=Path)
_MAX_JOBS = 256  # More threads than this only exhaust the system.

jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    callback=lambda _, __, jobs: min(jobs or -1, _MAX_JOBS),
    help="Images to work on at once.  [default: one per core]",
)
skip_bad_option = click.option("--skip-bad", is_flag=True, help="Pass over bad images, with a warning.")
train_option = click.option(
    "--train",
    type=INPUT,
    multiple=True,
    help="An image or folder to learn from; may be repeated.  [default: each image itself]",
)
masks_option = click.option(
    "--masks",
    type=INPUT,
    help="The mask of the training image, or a folder of masks named like the images. For fill-missing: what to fill.",
)
overwrite_option = click.option("--overwrite", is_flag=True, help="Allow a result to replace a file that is no input.")
FOOTPRINT_HELP = "disk:3, diamond:2, square:5, rectangle:3x9, line:9,45, cross or an image file."
