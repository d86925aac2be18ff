"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile ``function`` at its first call: cached on disk, free of the GIL, with exact arithmetic."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # Neither the package nor the user's cache folder can be written.
        return numba.njit(function, nogil=True, error_model="numpy")
