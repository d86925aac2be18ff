"""A recipe over a file or a folder of files."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from ...io._atomic import check_destination
from ...io._formats.writers import FORMATS, check_suffix
from ..guard import protect_existing, protect_inputs
from ..messages import UsageError, about_files, invalid_option, warn
from ..paths import find_clashes, find_inputs, names_a_folder, names_an_image, not_a_folder, refuse_clashes
from ..runner import Run, run_over_files
from .one_file import PendingFile
from .recipe import Recipe

# Formats that may hold floats or bands keep them. The rest become PNG, as JPEG would invent colors.
_OUTPUT_SUFFIXES = {".tif": ".tif", ".tiff": ".tiff", ".npy": ".npy", ".pfm": ".tif"}


def plan_outputs(source: Path, destination: str, suffix: str | None) -> dict[Path, Path]:
    """The output of each input: the file that is named, or one in a folder that mirrors the source."""
    target = Path(destination)
    if suffix and (suffix := f".{suffix.lstrip('.').lower()}") not in FORMATS:
        raise invalid_option("--format", f"choose from {', '.join(each[1:] for each in FORMATS)}.")
    if source.is_file() and not names_a_folder(destination):
        if suffix not in (None, check_suffix(target)):
            raise UsageError(f"'{target}' does not end in {suffix}. Leave out --format.")
        check_destination(target)
        return {source: target}
    if names_an_image(destination):
        raise not_a_folder(destination)

    names = find_inputs([source], results=target)
    endings = {path: suffix or _OUTPUT_SUFFIXES.get(path.suffix.lower(), ".png") for path in names}
    outputs = {path: target / name.with_suffix(endings[path]) for path, name in names.items()}
    # Where a.jpg and a.png would both give a.png, each keeps its whole name, so neither wins by order.
    for path in find_clashes(outputs):
        outputs[path] = outputs[path].with_name(path.name + endings[path])
    refuse_clashes(outputs)
    return outputs


def protect_originals(outputs: Mapping[Path, Path], destination: str, other_inputs: Iterable[Path]) -> None:
    """Refuse to replace an input, or a file in an input's folder that the user did not name. Old results may go."""
    protect_inputs([*outputs, *other_inputs], outputs.values(), "Choose another, or add --overwrite.")
    input_folders = {path.parent.resolve() for path in outputs}
    unnamed = [output for output in outputs.values() if output != Path(destination)]
    protect_existing(output for output in unnamed if output.parent.resolve() in input_folders)


def apply_to_files(
    recipe: Recipe, outputs: Mapping[Path, Path], holes: Mapping[Path, Path], white: float | None, n_jobs: int
) -> Run:
    """Do for each file what `apply_to_file` does, with one warning for all results that lack the same things."""
    run = run_over_files(
        list(outputs),
        compute=lambda path: PendingFile.compute(recipe, path, outputs[path], white, holes.get(path)),
        write=lambda pending: pending.write(n_jobs, verbose=True),
        label="Applying",
        n_jobs=n_jobs,
    )
    outputs_by_loss = defaultdict(list)
    for path, dropped in run.done:
        if dropped:
            outputs_by_loss[", ".join(dropped)].append(outputs[path])
    for loss, paths in outputs_by_loss.items():
        warn(about_files(f"Written without: {loss}.", paths))
    return run
