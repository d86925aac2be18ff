"""The files that a job is given, and the names of those that it writes."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..io._folders import comparable_name, find_images
from ..io._formats.writers import FORMATS
from .messages import UsageError


def expand_folders(paths: Iterable[Path]) -> list[Path]:
    """The given files, with each folder replaced by the images under it."""
    files = []
    for path in paths:
        found = find_images(path) if path.is_dir() else [path]
        if not found:
            raise ValueError(f"'{path}' holds no images.")
        files += found
    return files


def find_inputs(sources: Sequence[Path], results: Path | None = None, without: Iterable[Path] = ()) -> dict[Path, Path]:
    """Each image, with its name within its source. Of a folder, earlier `results` and `without` are left out."""
    names, excluded = {}, {path.resolve() for path in without}
    for source in sources:
        if not source.is_dir():
            names[source] = Path(source.name)
            continue
        inner_results = results.resolve() if results and source.resolve() in results.resolve().parents else None
        for path in expand_folders([source]):
            if path.resolve() not in excluded and inner_results not in path.resolve().parents:
                names[path] = path.relative_to(source)
    if not names:
        found = "strokes and earlier results" if excluded else "earlier results"
        raise ValueError(f"'{sources[0]}' holds no images except {found}. Name the images themselves.")
    return names


def names_a_folder(destination: str) -> bool:
    """Whether a destination is a folder, or ends in a slash."""
    return Path(destination).is_dir() or destination.endswith(("/", os.sep))


def names_an_image(destination: str) -> bool:
    """Whether a destination is a file, or ends as an image's name does."""
    target = Path(destination)
    return target.is_file() or (target.suffix.lower() in FORMATS and not names_a_folder(destination))


def not_a_folder(destination: str) -> UsageError:
    """The error for one file as the destination of several results."""
    return UsageError(f"The results go into a folder, but '{Path(destination)}' names a file.")


def find_clashes(outputs: Mapping[Path, Path]) -> list[Path]:
    """The inputs whose outputs would be one file on some file system."""
    keys = {path: comparable_name(output) for path, output in outputs.items()}
    uses = Counter(keys.values())
    return sorted((path for path in outputs if uses[keys[path]] > 1), key=keys.__getitem__)


def refuse_clashes(outputs: Mapping[Path, Path]) -> None:
    """Refuse inputs that would have one output."""
    if clashes := find_clashes(outputs):
        raise ValueError(f"{clashes[0]} and {clashes[1]} would have one output name. Rename either.")


def named_files(*texts: object) -> list[Path]:
    """The files among the values of options."""
    return [path for text in texts if isinstance(text, str) and (path := as_file(text))]


def as_file(text: str) -> Path | None:
    """The file that an option's text names, if there is one."""
    path = os.path.expanduser(text)  # noqa: PTH111, as Path raises for an unknown user
    return Path(path) if os.path.isfile(path) else None  # noqa: PTH113, as Path raises for a long text
