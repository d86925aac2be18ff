"""How loops are compiled."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from zlib import crc32

import numba
from numba.core.caching import FunctionCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, **options: bool) -> _Function:
    """Compile ``function`` at its first call: cached on disk, free of the GIL, with exact arithmetic."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    with suppress(RuntimeError):  # Neither the package nor the user's cache folder can be written.
        compiled._cache = _Cache(function)
    return compiled


def lean(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so counts no references: that costs more than a short loop does."""
    return kernel(function, _nrt=False)


def inner(function: _Function) -> _Function:
    """A lean kernel that only other kernels call, and that is compiled into them."""
    return numba.njit(
        function, error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )


class _Cache(FunctionCache):
    """numba's cache, made to outlive a damaged file, a full disk, and a change to a loop in another file."""

    def load_overload(self, *args: Any) -> Any:
        try:
            return super().load_overload(*args)
        except Exception:  # Whatever unpickling makes of a cut file.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *args: Any) -> None:
        with suppress(Exception):
            super().save_overload(*args)

    def _index_key(self, *args: Any) -> Any:
        return super()._index_key(*args), _checksum(Path(self._py_func.__code__.co_filename))


@cache
def _checksum(file: Path) -> tuple[Any, ...]:
    """Of a file of kernels, and of those that it imports."""
    source = file.read_bytes() if file.exists() else b""
    imports = re.findall(r"^from (\.+)([\w.]+) import", source.decode(), re.MULTILINE)
    imported = (file.parents[len(dots) - 1].joinpath(*name.split(".")).with_suffix(".py") for dots, name in imports)
    return crc32(source), *map(_checksum, imported)
