"""What counts as a batch of images, and how their results become a batch again."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import dataarrays
from .chunks import is_lazy
from .dataarrays import is_dataarray
from .images import Prepared

Sample: TypeAlias = ArrayLike | str | PathLike[str]
Batch: TypeAlias = Sequence[Any] | np.ndarray

_MOST_LEADING_CHANNELS = 16


class _Labeled(Protocol):
    """A pandas column or table, or a DataArray."""

    @property
    def loc(self) -> Any: ...


class _Chunked(Protocol):
    """A dask or Zarr array."""

    @property
    def chunks(self) -> Any: ...


# For type checkers: the batches whose results are a list of arrays, and all others but a NumPy array.
Arrays: TypeAlias = Sequence[np.ndarray | str | PathLike[str]]
OtherBatch: TypeAlias = Sequence[Any] | Iterator[Any] | _Labeled | _Chunked


class Indexed(list[Any]):
    """A batch that remembers the labels of the rows of the pandas column that it came from."""

    def __init__(self, samples: Iterable[Any] = (), labels: Any = None) -> None:
        super().__init__(samples)
        self.labels = labels


class Slices(list[Any]):
    """The images of a DataArray, ``source``, along one ``dim``. Each keeps its other dims and its nodata."""

    def __init__(self, source: Any, dim: Any) -> None:
        super().__init__(source.isel({dim: number}) for number in range(source.sizes[dim]))
        self.source, self.dim = source, dim


class MapStack(np.ndarray):
    """Maps, stacked or of a volume, which tell the next step that their last axis holds no channels.

    What is made of them says so too, as long as its last two axes are still those of the ``plane``.
    """

    plane: tuple[int, ...] | None = None  # None after pickling, which keeps the shape.

    def __array_finalize__(self, parent: Any) -> None:
        self.plane = getattr(parent, "plane", None) or np.shape(parent)[-2:] or None

    def __array_wrap__(self, array: np.ndarray, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else super().__array_wrap__(array, context, False)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def check_batch(X: Any) -> Batch:
    """A numeric array of images as it is; any other collection of samples as a list."""
    if isinstance(X, str | PathLike | Prepared):
        raise TypeError("Estimators take a batch, not one sample. Wrap it in a list: [image].")
    if isinstance(X, Mapping) or not isinstance(X, Iterable):
        raise TypeError(f"A batch is a list or an array of images or paths, not {type(X).__name__}.")
    batch = _collect(X)
    if len(batch) == 0:
        raise ValueError("The batch is empty. Give at least one image.")
    _warn_of_leading_channels(batch[0])
    return batch


def is_stacked(samples: Batch) -> bool:
    """Whether the batch was given as one array."""
    return isinstance(samples, np.ndarray | Slices) or is_lazy(samples)


def as_batch(samples: Batch, results: list[Any]) -> Any:
    """One result for each sample, as the kind of batch that they came in: an array for an array, else a list."""
    if isinstance(samples, Slices) and is_dataarray(results[0]):
        return dataarrays.concatenate(results, samples.source, samples.dim)
    if not (isinstance(samples, np.ndarray | Slices) and isinstance(results[0], np.ndarray)):
        return results
    stack = np.ma.stack if any(map(np.ma.isMA, results)) else np.stack
    stacked = results[0][None] if len(results) == 1 else stack(results)
    return as_map_stack(stacked) if results[0].ndim == 2 or _is_map_stack(results[0]) else stacked


def as_map_stack(maps: Any) -> Any:
    """An array of three or more axes, marked as having no channels. Any other kind of map stays as it is."""
    if not isinstance(maps, np.ndarray) or maps.ndim < 3:
        return maps
    marked = np.ma.getdata(maps, subok=False).view(MapStack)
    return np.ma.masked_array(marked, np.ma.getmask(maps)) if np.ma.isMA(maps) else marked


def with_labels_of(samples: Batch, results: Iterable[Any]) -> list[Any]:
    """A list of one result for each sample, which keeps the labels of their rows."""
    return Indexed(results, samples.labels) if isinstance(samples, Indexed) else list(results)


def load_sample(sample: Any, lazy: bool = False) -> Any:
    """The sample, read if it is a path, and in memory unless ``lazy``. It keeps its mask, dims or order."""
    if isinstance(sample, str | PathLike):
        from ..io._source import read_sample

        return read_sample(sample)
    if isinstance(sample, Prepared) or (lazy and hasattr(sample, "__dask_graph__")):
        return sample
    loaded = sample.compute() if hasattr(sample, "__dask_graph__") else sample
    if is_dataarray(loaded):
        return loaded
    return loaded[..., None] if _is_map_stack(loaded) else np.asanyarray(loaded)


def _collect(X: Any) -> Any:
    if isinstance(X, Slices):
        return X
    if is_dataarray(X) and X.dtype.kind in "buif" and (dim := dataarrays.find_sample_dim(X)) is not None:
        slices = Slices(X, dim)
        if not _is_plain_layout(slices):
            return slices
    elif is_dataarray(X) and dataarrays.CHANNEL_DIMS & {*X.dims}:
        raise ValueError(f"A DataArray with the dims {X.dims} is one image, not a batch. Wrap it in a list: [image].")
    batch: Any = X if is_lazy(X) or not hasattr(X, "__array__") else np.asanyarray(X)
    if getattr(batch, "dtype", np.dtype(object)).kind in "OUST":
        is_column = isinstance(batch, np.ndarray) and batch.shape[1:] == (1,)
        samples = list(batch[:, 0] if is_column else batch)
        if isinstance(X, Indexed) or hasattr(X, "iloc"):
            return Indexed(samples, X.labels if isinstance(X, Indexed) else X.index)
        return samples
    if batch.ndim == 3 and not _is_map_stack(batch):
        raise ValueError(
            f"An array of shape {batch.shape} could be one color image or a stack of gray ones. "
            "Pass [image] for one image, or X[..., None] for a stack of grays."
        )
    if batch.ndim < 3:
        raise ValueError(
            f"An array of shape {batch.shape} is not a batch of images. "
            "Pass [image] for one image, or an (n, rows, cols, channels) array."
        )
    return batch


def _is_plain_layout(slices: Slices) -> bool:
    """Whether a NumPy array says all that this DataArray does of its images: first their number, last the channels."""
    source = slices.source
    if len(slices) == 0 or source.ndim < 4 or source.dims[0] != slices.dim or dataarrays.nodata_of(source) is not None:
        return False
    return dataarrays.find_channel_axis(slices[0], -1) in (-1, source.ndim - 2)


def _is_map_stack(array: Any) -> bool:
    data = np.ma.getdata(array) if np.ma.isMA(array) else array
    return isinstance(data, MapStack) and data.ndim >= 3 and data.plane in (None, data.shape[-2:])


def _warn_of_leading_channels(sample: Any) -> None:
    """A few rows of hundreds of channels are rarely meant: PyTorch and rasterio put the channels first."""
    if not (isinstance(sample, np.ndarray) or is_lazy(sample)) or sample.ndim != 3 or _is_map_stack(sample):
        return
    first, *others = sample.shape
    if first <= _MOST_LEADING_CHANNELS <= min(others) and 2 * first < min(others):
        warnings.warn(
            f"An image of shape {sample.shape} is read as {first} row(s) of {others[-1]} channels. If its channels "
            "come first, move them last: np.moveaxis(X, -3, -1).",
            stacklevel=4,
        )
