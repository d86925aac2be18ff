"""A folder of rows of features, a file for each.

A file holds float64 values and their checksum, and nothing that could run as code. One that is damaged, or that
another process is just writing, fails the check and counts as absent.
"""

import os
import warnings
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Memory

_FLOAT = np.dtype("<f8")
_CHECKSUM_BYTES = 4


def find_folder(memory: Any) -> Path | None:
    """Where a ``memory`` keeps features; None if it keeps none. ``Memory.clear`` and ``reduce_size`` reach there."""
    if isinstance(memory, Memory):
        return None if memory.location is None else Path(memory.store_backend.location, "skcolormorph")
    if memory is None:
        return None
    if not isinstance(memory, str | os.PathLike) or not os.fspath(memory):
        raise ValueError(f"memory={memory!r} is not allowed. Give the path of a folder, a joblib.Memory, or None.")
    return Path(memory, "joblib", "skcolormorph").expanduser()  # Where Memory("folder") has it.


def check_memory(memory: Any) -> None:
    """Make the memory's folder, or say why that cannot be done."""
    if (folder := find_folder(memory)) is None:
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"Cannot keep features in '{folder}': {error.strerror}. Set `memory` to a folder that can be written."
        raise ValueError(message) from None


class Store:
    """The rows in one folder, which is made when the first is written."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.can_write = folder, True

    def read(self, key: str) -> np.ndarray | None:
        try:
            content = (self.folder / key).read_bytes()
        except OSError:
            return None
        values, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
        return np.frombuffer(values, _FLOAT) if checksum == _checksum(key, values) else None

    def write(self, key: str, row: np.ndarray) -> None:
        """Keep the row. A full or read-only disk costs a warning, and not the result."""
        if not self.can_write:
            return
        path, values = self.folder / key, row.astype(_FLOAT).tobytes()
        try:
            if not self.folder.is_dir():
                self.folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(values + _checksum(key, values))
        except OSError as error:
            self.can_write = False
            with suppress(OSError):
                path.unlink()
            warnings.warn(
                f"Cannot keep features in '{self.folder.parent}': {error.strerror}. They will be computed again. "
                "Set `memory` to a folder that can be written, or to None.",
                stacklevel=1,
            )


def _checksum(key: str, values: bytes) -> bytes:
    """It covers the key too, so that a file under another's name does not pass."""
    return zlib.crc32(values, zlib.crc32(key.encode())).to_bytes(_CHECKSUM_BYTES)
