"""Local operators on dask arrays."""

import sys
from collections.abc import Callable, Sequence
from typing import Any
from uuid import uuid4

import numpy as np
from numpy.typing import DTypeLike


class NotInMemoryError(ValueError, TypeError):
    """A dask array was given to something that needs the whole image at once."""


def is_lazy(array: Any) -> bool:
    """Whether this is a dask array, found without importing dask."""
    return isinstance(array, getattr(sys.modules.get("dask.array"), "Array", ()))


def lazy_if_any(image: Any, *others: Any) -> Any:
    """An array or list as a dask array if any of the others is one, and else as it is."""
    if isinstance(image, np.ndarray | list | tuple) and any(map(is_lazy, others)):
        return sys.modules["dask.array"].from_array(np.asanyarray(image))
    return image


def map_local(
    function: Callable[..., np.ndarray],
    *arrays: Any,
    reach: Sequence[int],
    dtype: DTypeLike,
    periodic: bool | Sequence[bool],
    n_channels: int | None,
) -> Any:
    """Apply ``function`` lazily to blocks of arrays, with the result that it has in memory.

    The arrays have their channels last, and share their other axes, which may be ``periodic``. Along those, a
    pixel's result may depend on pixels up to ``reach`` away. The function treats the borders of its blocks as the
    image's, and gives ``n_channels`` for each pixel, or a map if that is None.
    """
    import dask.array as da
    from dask import delayed

    first = next(array for array in arrays if is_lazy(array))
    axes, wraps = range(len(reach)), np.broadcast_to(periodic, len(reach))
    is_whole = [reach[axis] >= first.shape[axis] for axis in axes]
    chunks = [-1 if is_whole[axis] else first.chunks[axis] for axis in axes]
    meta = np.empty((0,) * (len(axes) + (n_channels is not None)), dtype)
    result = da.map_overlap(
        _call,
        *(da.asarray(array).rechunk((*chunks, -1)) for array in arrays),
        # As a task of its own, the function and what it has learned reach each worker once, not with each block.
        operator=delayed(function, name=f"operator-{uuid4().hex}", traverse=False),
        depth={axis: 0 if is_whole[axis] else reach[axis] for axis in axes},
        boundary={axis: "periodic" if wraps[axis] else "none" for axis in axes} | {len(axes): "none"},
        drop_axis=[len(axes)] if n_channels is None else None,
        meta=meta,
    )
    if n_channels is not None and n_channels != result.shape[-1]:
        result = result.map_blocks(np.asarray, chunks=(*result.chunks[:-1], (n_channels,)), meta=meta)
    # Dask merges the chunks that are thinner than the overlap, but a Zarr store wants those that it had.
    channel_chunks = [] if n_channels is None else [first.chunks[-1] if n_channels == first.shape[-1] else -1]
    return result.rechunk((*first.chunks[:-1], *channel_chunks))


def _call(*blocks: np.ndarray, operator: Callable[..., np.ndarray]) -> np.ndarray:
    return operator(*blocks)
