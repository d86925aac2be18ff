"""From layers to samples, and from results to layers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._base import is_lazy
from .._base.dataarrays import CHANNEL_DIMS

_PREVIEW_SIDE = 1536
_MOST_GUESSED_CHANNELS = 32


def data_of(layer: Any) -> Any:
    """The layer's full-size array. One on disk, such as a Zarr array, becomes a dask array."""
    data = layer.data[0] if layer.multiscale else layer.data
    if isinstance(data, np.ndarray) or is_lazy(data):
        return data
    import dask.array as da

    return da.asarray(data)


def is_rgb(layer: Any) -> bool:
    return getattr(layer, "rgb", False)


def sample_of(layer: Any, channel_axis: int | None = None) -> Any:
    """The layer's array as estimators take it: a gray volume has an axis for its one channel."""
    return data_of(layer) if layer.ndim == 2 else channels_last(data_of(layer), layer, channel_axis)


def channels_last(data: Any, layer: Any, channel_axis: int | None) -> Any:
    """The layer's array, or a part of it, with a last axis of channels."""
    if is_rgb(layer):
        return data
    return data[..., None] if channel_axis is None else np.moveaxis(data, channel_axis, -1)


def guess_channel_axis(layer: Any) -> int | None:
    """The axis that is labeled as the channels, or a last one that is too short to be a side of the picture."""
    if is_rgb(layer) or layer.ndim < 3:
        return None
    if named := [axis for axis, label in enumerate(layer.axis_labels) if label.lower() in CHANNEL_DIMS]:
        return named[0]
    *_, rows, cols, last = data_of(layer).shape
    return layer.ndim - 1 if last <= _MOST_GUESSED_CHANNELS and 2 * last < min(rows, cols) else None


def part_in_view(layer: Any, point: Sequence[float], n_axes: int, channel_axis: int | None) -> tuple[slice, ...]:
    """The plane or volume at the sliders' ``point``; of a large one, the part in the middle of the view."""
    shape = np.array(data_of(layer).shape[: layer.ndim])
    of_space = [axis for axis in range(layer.ndim) if axis != channel_axis]
    center = np.array(layer.world_to_data(point), float)
    center[of_space[-2:]] = (layer.corner_pixels.mean(axis=0) * layer.downsample_factors[layer.data_level])[
        of_space[-2:]
    ]
    sides = shape.copy()
    sides[of_space[:-n_axes]] = 1
    sides[of_space[-n_axes:]] = np.minimum(shape[of_space[-n_axes:]], round(_PREVIEW_SIDE ** (2 / n_axes)))
    starts = np.clip(np.rint(center).astype(int) - sides // 2, 0, shape - sides)
    return tuple(map(slice, starts.tolist(), (starts + sides).tolist()))


def placement(layer: Any, part: Sequence[slice] | None = None) -> dict[str, Any]:
    """The arguments that put a new layer right over this one, or over a part of it."""
    from napari.utils.transforms import Affine

    place = {name: getattr(layer, name) for name in ("scale", "translate", "rotate", "shear")}
    corner = Affine(**place)([side.start for side in part] if part else np.zeros(layer.ndim))
    return place | {name: getattr(layer, name) for name in ("affine", "units", "axis_labels")} | {"translate": corner}


def add_result(viewer: Any, values: np.ndarray, source: Any, is_labels: bool, **options: Any) -> Any:
    """Add labels or an image, and keep the layer that the user was working on selected."""
    active = viewer.layers.selection.active
    if is_labels or values.dtype == bool:
        layer = viewer.add_labels(values, **options)
    else:
        layer = viewer.add_image(values, rgb=values.ndim > source.ndim, **options)
    viewer.layers.selection.active = active
    return layer
