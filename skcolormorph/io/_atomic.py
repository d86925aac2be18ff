"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def check_destination(path: str | os.PathLike[str]) -> Path:
    """Return the file that writing to `path` would replace, or say why there is none."""
    target = Path(path).expanduser().resolve()
    if target.is_dir():
        raise IsADirectoryError(f"Cannot write '{path}': it is a folder. Name a file in it.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot write '{path}': there is no folder '{Path(path).parent}'. Create it first.")
    if target.exists() and not target.is_file():
        raise OSError(f"Cannot write '{path}': it is a device or a pipe. Name a regular file.")
    if not os.access(target.parent, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise PermissionError(f"Cannot write '{path}': it is read-only. Choose another place.")
    return target


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a draft file that becomes `path` if the block succeeds, and vanishes otherwise."""
    target = check_destination(path)
    # Beside the target, since a rename is atomic only within one file system.
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
