"""What a DataArray says about its pixels: which axis is which, and which value means no data."""

import sys
from typing import Any

import numpy as np

CHANNEL_DIMS = {"band", "bands", "c", "channel", "channels", "rgb", "rgba"}
_SERIES_DIMS = {"batch", "date", "frame", "image", "n", "sample", "samples", "t", "time"}
_PLANE_DIMS = {
    *("x", "y", "row", "rows", "col", "cols", "column", "columns", "height", "width"),
    *("lat", "lon", "latitude", "longitude", "rlat", "rlon", "northing", "easting"),
}
_SPACE_DIMS = _PLANE_DIMS | {"z"}

_NODATA_KEYS = ("_FillValue", "nodata", "missing_value")
_KEYS_OF_VALUES = (*_NODATA_KEYS, "scale_factor", "add_offset", "long_name", "units")


def is_dataarray(array: Any) -> bool:
    """Whether this is a DataArray, found without importing xarray."""
    return isinstance(array, getattr(sys.modules.get("xarray"), "DataArray", ()))


def find_channel_axis(image: Any, channel_axis: int | None) -> int | None:
    """The axis of the channels, by the names of the dims; ``channel_axis`` decides if it is not the default."""
    names = _names(image)
    if channel_axis is None or image.ndim <= 2:
        return channel_axis
    if channel_axis != -1:
        if channel_axis in range(-image.ndim, image.ndim) and names[channel_axis] in _PLANE_DIMS:
            raise ValueError(
                f"channel_axis={channel_axis} is the dim {image.dims[channel_axis]!r} of {image.dims}, which runs "
                "across the picture. Leave channel_axis out, or give the axis that holds the channels."
            )
        return channel_axis
    if named := _axes_among(names, CHANNEL_DIMS):
        return named[0]
    if names[-1] not in _SPACE_DIMS:
        return -1
    if set(names) <= _SPACE_DIMS:
        return None
    unknown = [axis for axis, name in enumerate(names) if name not in _SPACE_DIMS | _SERIES_DIMS]
    if len(unknown) != 1:
        raise ValueError(
            f"The dims {image.dims} do not say where the channels are. Call that dim 'band', or pass channel_axis "
            "(None for a gray volume). To treat each plane by itself, give the whole array to an estimator."
        )
    return unknown[0]


def find_sample_dim(batch: Any) -> Any:
    """The dim along which a batch lists its images, or None if the array is only one image."""
    names = _names(batch)
    series = _axes_among(names, _SERIES_DIMS)
    if batch.ndim <= 3:
        is_gray_series = len(series) == 1 and len(_axes_among(names, _PLANE_DIMS)) == 2
        return batch.dims[series[0]] if is_gray_series else None
    others = [axis for axis, name in enumerate(names) if name not in CHANNEL_DIMS | _PLANE_DIMS]
    return batch.dims[(series or others or [0])[0]]


def nodata_of(image: Any) -> Any:
    """The value that marks a missing pixel in the array as it is, or None."""
    return next((image.attrs[key] for key in _NODATA_KEYS if image.attrs.get(key) is not None), None)


def align(other: Any, image: Any) -> Any:
    """``other``, with the dims and coordinates that it shares with ``image`` in the order that they have there.

    Unless both are DataArrays, it stays as it is.
    """
    if not (is_dataarray(other) and is_dataarray(image)):
        return other
    shared = [dim for dim in image.dims if dim in other.dims]
    in_turn = iter(shared)
    other = other.transpose(*(next(in_turn) if dim in shared else dim for dim in other.dims))
    for dim in shared:
        if dim in image.indexes and dim in other.indexes and image.sizes[dim] == other.sizes[dim]:
            other = other.isel({dim: _matching_order(other.indexes[dim], image.indexes[dim])})
    return other


def single_band_axis(values: Any) -> int | None:
    """The axis of a map's band of length 1, which rioxarray gives every raster; None if it has none."""
    if not is_dataarray(values) or values.ndim <= 2:
        return None
    return next((axis for axis in _axes_among(_names(values), CHANNEL_DIMS) if values.shape[axis] == 1), None)


def avoid_nodata(values: Any, image: Any, valid: Any) -> Any:
    """New values for an image, moved by the least step wherever a valid one would be read as its nodata.

    A decoded array has NaN for its missing pixels, but is written with the nodata in its ``encoding``.
    """
    nodata, step, is_whole = nodata_of(image), 1, values.dtype.kind in "iu"
    stored_type, code = values.dtype, nodata
    if nodata is None and (code := image.encoding.get("_FillValue")) is not None:
        stored_type, step = np.dtype(image.encoding.get("dtype", values.dtype)), image.encoding.get("scale_factor", 1)
        nodata, is_whole = code * step + image.encoding.get("add_offset", 0), stored_type.kind in "iu"
    if nodata is None or np.isnan(nodata) or values.dtype.kind == "b":
        return values
    if values.dtype.kind != "f" and not np.iinfo(values.dtype).min <= nodata <= np.iinfo(values.dtype).max:
        return values
    if is_whole:
        beside = np.float64(nodata) if values.dtype.kind == "f" else int(nodata)
        beside += -step if code == np.iinfo(stored_type).max else step
    else:
        beside = np.nextafter(stored_type.type(nodata), stored_type.type(0 if nodata else 1))
    is_rounded = is_whole and values.dtype.kind == "f"
    clashes = abs(values - nodata) <= abs(step) / 2 if is_rounded else values == nodata
    return np.where(clashes if valid is None else clashes & valid[..., None], values.dtype.type(beside), values)


def as_map_of(image: Any, values: Any, channel_axis: int | None) -> Any:
    """A value for each pixel, with the image's coordinates, but nothing that describes the image's own values."""
    frame = image if channel_axis is None else image.isel({image.dims[channel_axis]: 0}, drop=True)
    attrs = {key: value for key, value in image.attrs.items() if key not in _KEYS_OF_VALUES}
    result = type(image)(values, frame.coords, frame.dims, image.name, attrs)
    result.encoding = {key: value for key, value in image.encoding.items() if key == "grid_mapping"}
    return result


def concatenate(results: list[Any], batch: Any, dim: Any) -> Any:
    """The results for the images of a batch as one DataArray, with ``dim`` where the batch has it."""
    joined = sys.modules["xarray"].concat(results, dim, coords="different", compat="equals", join="exact")
    joined.encoding = dict(results[0].encoding)
    return align(joined, batch)


def _names(array: Any) -> list[str]:
    return [str(dim).lower() for dim in array.dims]


def _axes_among(names: list[str], wanted: set[str]) -> list[int]:
    return [axis for axis, name in enumerate(names) if name in wanted]


def _matching_order(coordinates: Any, wanted: Any) -> Any:
    """What puts coordinates in the wanted order, if they are those. Other coordinates match by position."""
    if coordinates.equals(wanted) or not coordinates.is_unique:
        return slice(None)
    if (positions := coordinates.get_indexer(wanted)).min() >= 0:
        return positions
    if coordinates.dtype.kind in "iuf" and wanted.dtype.kind in "iuf" and len(wanted) > 1:
        is_reversed = np.abs(coordinates[::-1] - wanted).max() < abs(wanted[1] - wanted[0]) / 2  # But for rounding.
        return slice(None, None, -1 if is_reversed else 1)
    return slice(None)
