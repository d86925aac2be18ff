"""Why a file is not read: the error that decoders raise, and the message that the user gets."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

_UNSUPPORTED = re.compile("unsupported|not supported|not implemented|cannot handle", re.IGNORECASE)


class Refusal(Exception):
    """Why a file is not read, as the end of a sentence that begins with its name."""


@contextmanager
def explaining_errors(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn whatever a decoder raises into a ValueError that names the file and the cause."""
    try:
        yield
    except Refusal as refusal:
        raise ValueError(f"Cannot read '{os.fspath(path)}': {refusal}") from None
    except (MemoryError, ImportError, Warning):
        raise
    except Exception as error:  # decoders report bad bytes by any type of exception
        if isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error)):
            cause = f"this variant of its format is not supported ({error}). Convert it to a plain PNG or TIFF."
        else:
            cause = f"it is truncated or damaged ({error}). Copy or export it again."
        raise ValueError(f"Cannot read '{os.fspath(path)}': {cause}") from error
