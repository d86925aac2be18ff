"""The cache of compiled kernels on disk.

numba keeps an index for each kernel, and a numbered file of machine code for each of its signatures. It writes the
index first, and trusts whatever file has that number. After a failed write, or a race between two processes, that
is the code of another signature or release. So here each file says what it holds, and is checked before it is used.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

# A kernel's machine code holds helpers and constants from other files, so a change to any file outdates all kernels.
# The files are read at import: an upgrade while this process runs must not pass its old code off as new.
_SOURCES = sha256(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.rglob("*.py")))).digest()


class KernelCache(FunctionCache):
    """A cache in which a wrong or damaged file, or a full disk, costs only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = numba.__version__, self._impl.locator.get_source_stamp(), _SOURCES
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler, and SciPy with it. Compiled code needs only the runtime.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(signature, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()  # Saving reads the index too, so start an empty one.
            return None

    def save_overload(self, *args: Any) -> None:
        with suppress(Exception):
            super().save_overload(*args)


class _CheckedFiles(IndexDataCacheFile):
    """Stores machine code with a checksum, the stamp of its sources, and its key: the signature and the processor."""

    def save(self, key: Any, code: Any) -> None:
        content = dumps((self._source_stamp, key, code))
        super().save(key, (sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        stored = super().load(key)
        if stored is None:
            return None
        checksum, content = stored
        if sha256(content).digest() != checksum:
            return None
        stored_stamp, stored_key, code = pickle.loads(content)
        return code if stored_stamp == self._source_stamp and stored_key == key else None
