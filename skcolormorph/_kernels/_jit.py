"""The decorators that compile loops."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar, cast

import numba

from ._cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, **options: bool) -> _Function:
    """Compile ``function`` at its first call: cached on disk, free of the GIL, with exact arithmetic."""
    if numba.config.DISABLE_JIT:
        return cast(_Function, _refuse_without_jit)
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    with suppress(RuntimeError):  # Neither the package nor the user's cache folder can be written.
        compiled._cache = KernelCache(function)
    return compiled


def allocation_free_kernel(function: _Function) -> _Function:
    """A kernel that creates no arrays. It skips reference counting, which can cost more than a short loop does."""
    return kernel(function, _nrt=False)


def inlined(function: _Function) -> _Function:
    """A helper that only kernels call, and that is compiled into them. It may create no arrays either."""
    return numba.njit(
        function, error_model="numpy", _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )


def _refuse_without_jit(*args: Any, **kwargs: Any) -> NoReturn:
    """As plain Python, some kernels would fail on vector instructions, and others overflow their small integers."""
    raise RuntimeError(
        "skcolormorph's loops run only when compiled, but NUMBA_DISABLE_JIT turns numba's compiler off. "
        "Unset that environment variable, or set it to 0, and start Python again."
    )
