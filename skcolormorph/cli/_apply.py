"""``skcolormorph apply``."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..io._atomic import check_destination
from ..io._formats.writers import FORMATS, check_suffix
from ._catalog import find, operators
from ._examples import find_examples
from ._files import clashing, expand, locate, named_files, protect, protect_neighbors, report_failures
from ._job import Job
from ._program import MISTAKES, explain, warn
from ._recipe import build
from ._terminal import count, patiently, say, work_through

# Formats that may hold floats or bands keep them. The rest become PNG, as JPEG would invent colors.
_OUTPUT_SUFFIXES = {".tif": ".tif", ".tiff": ".tiff", ".npy": ".npy", ".pfm": ".tif"}


def run(
    operator: str,
    source: Path,
    destination: str,
    *,
    footprint: str | None,
    ordering: str | None,
    train: Sequence[Path],
    masks: Path | None,
    angles: str | None,
    strength: bool,
    white: float | None,
    suffix: str | None,
    overwrite: bool,
    skip_bad: bool,
    jobs: int,
    **settings: Any,
) -> None:
    """Write the result for every image. One that fails does not keep the others from being written."""
    cls = find("operator", operator, operators())
    recipe = build(cls, settings, footprint=footprint, ordering=ordering, angles=angles, strength=strength)
    outputs = _plan(source, destination, suffix)
    inputs = list(outputs)
    examples = find_examples(train, masks, inputs)
    if not overwrite:
        remedy = "Choose another, or add --overwrite."
        protect([*outputs, *examples.files, *named_files(footprint, *settings.values())], outputs.values(), remedy)
        protect_neighbors({path: each for path, each in outputs.items() if each != Path(destination)}, remedy)
    patiently(recipe.train, examples.read(skip_bad, jobs))

    def compute(path: Path) -> Job | Exception:
        try:
            return Job.start(recipe, path, outputs[path], white)
        except MISTAKES as error:
            return error

    failures, unwritten, losses = [], 0, defaultdict(list)
    # Only this thread writes, since only it hears of a Ctrl-C and can clean up.
    for (path, output), job in zip(outputs.items(), work_through(compute, inputs, "Applying", jobs, 1), strict=True):
        try:
            if isinstance(job, Exception):
                failures.append((path, explain(job)))
            elif dropped := job.write(jobs):
                losses[f"Written without: {', '.join(dropped)}."].append(output)
        except OSError as error:
            failures.append((path, f"Cannot write '{output}': {error.strerror}." if error.filename else str(error)))
            unwritten += 1
        except MISTAKES as error:
            failures.append((path, explain(error)))

    for loss, paths in losses.items():
        warn(locate(loss, paths))
    if written := len(outputs) - len(failures):
        say(f"Wrote {output}" if source.is_file() else f"Wrote {count(written, 'image')} to {destination}")
    report_failures(failures, len(outputs), skip_bad or unwritten > 0)
    if unwritten:  # which is no fault of an image, for --skip-bad to pass over
        raise OSError(f"{count(unwritten, 'result')} could not be written.")


def _plan(source: Path, destination: str, suffix: str | None) -> dict[Path, Path]:
    """The output of each input."""
    target = Path(destination)
    if suffix and (suffix := f".{suffix.lstrip('.').lower()}") not in FORMATS:
        raise click.BadParameter(f"choose from {', '.join(each[1:] for each in FORMATS)}.", param_hint="--format")
    if source.is_file() and not (target.is_dir() or destination.endswith(("/", os.sep))):
        if suffix not in (None, check_suffix(target)):
            raise click.UsageError(f"'{target}' does not end in {suffix}. Leave out --format.")
        check_destination(target)
        return {source: target}
    if target.is_file() or (target.suffix.lower() in FORMATS and not target.is_dir()):
        raise click.UsageError(f"The results go into a folder, but '{target}' names a file.")

    root, inputs = source if source.is_dir() else source.parent, expand([source])
    if root.resolve() in target.resolve().parents and source.is_dir():  # earlier results are no inputs
        inputs = [path for path in inputs if target.resolve() not in path.resolve().parents]
        if not inputs:
            raise ValueError(f"'{source}' holds no images outside '{target}'.")
    endings = {path: suffix or _OUTPUT_SUFFIXES.get(path.suffix.lower(), ".png") for path in inputs}
    outputs = {path: target / path.relative_to(root).with_suffix(endings[path]) for path in inputs}
    # Where a.jpg and a.png would both give a.png, each keeps its whole name, so neither wins by order.
    for path in clashing(outputs):
        outputs[path] = outputs[path].with_name(path.name + endings[path])
    if clashes := clashing(outputs):
        raise ValueError(f"{' and '.join(map(str, clashes[:2]))} would have one output name. Rename either.")
    return outputs
