"""Moving the channel axis, which numpy does slowly for three channels."""

import numpy as np
from numba import uintp

from ._jit import allocation_free_kernel


def to_planes(colors: np.ndarray) -> np.ndarray:
    """The channels first, and contiguous; a view if they already are."""
    if colors.shape[-1] != 3 or colors.dtype != np.uint8:
        return np.ascontiguousarray(np.moveaxis(colors, -1, 0))
    planes = np.empty((3, *colors.shape[:-1]), np.uint8)
    _split(colors.ravel(), *planes.reshape(3, -1))
    return planes


def from_planes(planes: np.ndarray) -> np.ndarray:
    """The channels last; a view if there is only one."""
    if len(planes) != 3 or planes.dtype != np.uint8:
        return planes[0][..., None] if len(planes) == 1 else np.stack(list(planes), axis=-1)
    colors = np.empty((*planes.shape[1:], 3), np.uint8)
    _merge(colors.reshape(-1), *(plane.ravel() for plane in planes))
    return colors


@allocation_free_kernel
def _split(interleaved: np.ndarray, red: np.ndarray, green: np.ndarray, blue: np.ndarray) -> None:
    for i in range(uintp(len(red))):
        at = uintp(3) * i
        red[i], green[i], blue[i] = interleaved[at], interleaved[at + uintp(1)], interleaved[at + uintp(2)]


@allocation_free_kernel
def _merge(interleaved: np.ndarray, red: np.ndarray, green: np.ndarray, blue: np.ndarray) -> None:
    for i in range(uintp(len(red))):
        at = uintp(3) * i
        interleaved[at], interleaved[at + uintp(1)], interleaved[at + uintp(2)] = red[i], green[i], blue[i]
