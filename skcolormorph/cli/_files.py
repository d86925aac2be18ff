"""The files that a command is given, and those that it may write."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from ..io import imread
from ..io._atomic import check_destination
from ..io._folders import find_images
from ._program import MISTAKES, explain, printable, warn
from ._terminal import count, work_through


def expand(paths: Iterable[Path]) -> list[Path]:
    """The given files, with each folder replaced by the images under it."""
    files = []
    for path in paths:
        found = find_images(path) if path.is_dir() else [path]
        if not found:
            raise ValueError(f"'{path}' holds no images.")
        files += found
    return files


def protect(inputs: Iterable[Path], outputs: Iterable[Path], remedy: str = "Choose another name.") -> None:
    """Refuse outputs that are inputs, under whatever link or spelling."""

    def identity(path: Path) -> tuple[int, int]:
        status = path.stat()
        return status.st_dev, status.st_ino

    if existing := {identity(path) for path in outputs if path.exists()}:
        for path in inputs:
            if path.exists() and identity(path) in existing:
                raise click.UsageError(printable(f"The output would replace the input '{path}'. {remedy}"))


def check_outputs(outputs: Sequence[Path], inputs: Iterable[Path]) -> None:
    """Refuse, before any long work, files that cannot or must not be written."""
    if len({check_destination(path) for path in outputs}) < len(outputs):
        raise click.UsageError("Two outputs have the same name. Give each its own.")
    protect(inputs, outputs)


def find_readable(paths: Sequence[Path], skip_bad: bool, jobs: int) -> list[bool]:
    """Which files can be read. The others are all named, and end the run unless `skip_bad`."""

    def problem(path: Path) -> str | None:
        try:
            imread(path)
        except MISTAKES as error:
            return explain(error)
        return None

    problems = list(work_through(problem, paths, "Reading", jobs))
    report_problems([each for each in problems if each], len(paths), skip_bad)
    return [each is None for each in problems]


def report_problems(problems: Sequence[str], total: int, skip_bad: bool, failed: int | None = None) -> None:
    """Print what went wrong with some of `total` images, and end the run unless they may be skipped."""
    failed = failed or len(problems)
    if failed == total and len(problems) == 1:
        raise ValueError(problems[0])
    for problem in problems:
        warn(problem)
    if failed == total:
        raise ValueError(f"All {count(total, 'image')} failed.")
    if failed and not skip_bad:
        raise ValueError(
            f"{failed:,} of {count(total, 'image')} failed. Repair or remove what is named above, "
            "or pass over it with --skip-bad."
        )
