"""What counts as an image."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

import numpy as np

from .chunks import is_lazy


class HasArray(Protocol):
    def __array__(self) -> np.ndarray: ...


# A NumPy, masked or dask array, a DataArray or an OrderedImage gives a result of its own kind; a list gives an array.
if TYPE_CHECKING:
    import typing_extensions  # Type checkers bring it with them.

    Image = typing_extensions.TypeVar("Image", bound=HasArray, default=np.ndarray)
else:
    Image = TypeVar("Image", bound=HasArray)
NestedList: TypeAlias = Sequence[Any]


class Prepared(ABC):
    """A sample that an earlier step has prepared, which is passed on as it is: an ``OrderedImage``."""

    @abstractmethod
    def to_array(self) -> np.ndarray: ...


def check_image(image: Any, channel_axis: int | None = -1, *, allow_nan: bool = False) -> np.ndarray:
    """The image with its channels last; a gray image gains a channel axis. A dask array stays lazy."""
    if isinstance(image, str | PathLike):
        raise TypeError(f"Expected an image, not the path {str(image)!r}. Read it with skcolormorph.io.imread.")
    if np.ma.is_masked(image):
        raise TypeError("The masked pixels of this array would count as data. Replace them with its filled method.")
    array: Any = image if is_lazy(image) else np.asarray(image)
    if array.dtype.kind not in "buif" or array.itemsize > 8:
        raise TypeError(f"An image holds integers or floats, not {array.dtype}. Convert it with astype.")
    if np.isnan(array.size):
        raise ValueError("This dask array's size is unknown. Call its compute_chunk_sizes() method first.")
    if array.ndim < (1 if channel_axis is None else 2) or array.size == 0:
        raise ValueError(
            f"An array of shape {array.shape} is not an image. "
            "Give (rows, cols, channels), or (rows, cols) for gray, with at least one pixel."
        )
    if not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    if array.dtype.kind == "f" and not (allow_nan or is_lazy(array) or np.isfinite(array).all()):
        raise ValueError("The image holds NaN or infinity. Replace them first, for example with np.nan_to_num.")
    if channel_axis is None or array.ndim == 2:
        return array[..., None]
    if not isinstance(channel_axis, Integral) or not -array.ndim <= channel_axis < array.ndim:
        raise ValueError(
            f"channel_axis={channel_axis!r} is not an axis of an image of shape {array.shape}. "
            "Give the axis that holds the channels, or None if there is none."
        )
    return np.moveaxis(array, channel_axis, -1)


def check_plane(shape: tuple[int, ...], instead: str) -> None:
    """Refuse a volume, given its shape without the channels, and name what to use ``instead``."""
    if len(shape) != 2:
        raise ValueError(f"This step reads 2-D images, not volumes of shape {shape}. Pass slices, or use {instead}.")
