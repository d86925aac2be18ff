"""Refusing, before any long work, outputs that cannot or must not be written."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ..io._atomic import check_destination
from ..io._folders import comparable_name
from .messages import UsageError


def check_outputs(outputs: Sequence[Path], inputs: Iterable[Path], *, makes_folders: bool = False) -> None:
    """Refuse outputs that are inputs, that have one name, or that cannot be written."""
    protect_inputs(inputs, outputs, "Choose another name.")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise UsageError("Two outputs have the same name. Give each its own.")
    for path in outputs:
        # Of folders that are yet to be made, the outermost tells whether they can be.
        new_folders = [folder for folder in path.parents if not folder.exists()]
        check_destination(new_folders[-1] if new_folders and makes_folders else path)


def check_results(
    results: Sequence[Path], inputs: Iterable[Path], *, overwrite: bool, saved_model: Path | None = None
) -> None:
    """Check a command's results, whose folders it makes, and any model that it saves, whose folder it does not."""
    outputs = [*results, saved_model] if saved_model else results
    check_outputs(outputs, inputs, makes_folders=True)
    if saved_model:
        check_destination(saved_model)
    if not overwrite:
        protect_existing(outputs)


def protect_inputs(inputs: Iterable[Path], outputs: Iterable[Path], remedy: str) -> None:
    """Refuse outputs that are inputs, under whatever link or spelling."""

    def identity(path: Path) -> object:
        status = path.stat()  # Some network drives give every file the number 0.
        return (status.st_dev, status.st_ino) if status.st_ino else comparable_name(path.resolve())

    # As the writer resolves them: "absent/../a.png" does not exist, and yet it names a.png.
    if existing := {identity(path) for path in map(Path.resolve, outputs) if path.exists()}:
        for path in inputs:
            if path.exists() and identity(path) in existing:
                raise UsageError(f"The output would replace the input '{path}'. {remedy}")


def protect_existing(outputs: Iterable[Path]) -> None:
    """Refuse outputs that would replace any file."""
    for path in outputs:
        if path.resolve().is_file():
            raise UsageError(
                f"'{path}' exists, and a result would replace it. Choose another place, or add --overwrite."
            )
