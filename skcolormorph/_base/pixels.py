"""The one way in and out of an image: from any kind of array to colors and valid pixels, and back."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike

from .._kernels.missing import none_of, put_back
from ..color._encoding import has_alpha
from . import dataarrays
from .chunks import NotInMemoryError, is_lazy, map_local
from .dataarrays import is_dataarray
from .images import Prepared, check_image


@dataclass(frozen=True, eq=False)
class Pixels:
    """``stored`` colors, channels last, and which pixels are ``valid``: None if all are. Both may be dask arrays.

    A pixel is missing if the ``mask`` is False there, or if any channel is masked, NaN or a DataArray's nodata.
    The image as it was ``given``, and its ``channel_axis``, decide what kind of array a result becomes.
    """

    stored: Any
    valid: Any = None
    given: Any = None
    channel_axis: int | None = -1

    # The way in.

    @classmethod
    def read(cls, image: Any, channel_axis: int | None = -1, mask: Any = None) -> Self:
        """Check an array, masked array, dask array, DataArray or ordered image."""
        image = image.to_array() if isinstance(image, Prepared) else image
        array, nodata = image, None
        if is_dataarray(image):
            array, nodata = image.data, dataarrays.nodata_of(image)
            channel_axis = dataarrays.find_channel_axis(image, channel_axis)
        masked = _module(array).ma if _is_masked(array) else None
        stored = check_image(masked.getdata(array) if masked else array, channel_axis, allow_nan=True)

        flags = [check_image(masked.getmaskarray(array), channel_axis)] if masked else []
        if nodata is not None:
            flags.append(stored == nodata)
        may_hold_nan = stored.dtype.kind == "f" and (is_lazy(stored) or not np.isfinite(stored).all())
        if may_hold_nan:
            flags.append(np.isnan(stored))
        valid = None if mask is None else _check_mask(dataarrays.align(mask, image), stored)
        for flagged in flags:
            clear = ~flagged.any(axis=-1) if is_lazy(flagged) else none_of(flagged)
            valid = clear if valid is None else valid & clear
        if not is_lazy(stored):
            if may_hold_nan and (infinite := np.isinf(stored)).any() and (~none_of(infinite) & valid).any():
                raise ValueError("The image holds infinity. Replace it with a number, or with NaN to mark it missing.")
            valid = None if valid is None or valid.all() else valid
        return cls(stored, valid, image, channel_axis)

    @classmethod
    def read_map(cls, values: Any, mask: Any = None) -> Self:
        """Check one number for each pixel. The single band that rioxarray gives a raster is no axis of the image."""
        return cls.read(values, dataarrays.single_band_axis(values), mask)

    def align(self, other: Any) -> Any:
        """A second array, with its axes in this image's order if both name them."""
        return dataarrays.align(other, self.given)

    def align_map(self, values: Any, blank: Any = 0) -> Any:
        """Labels or marks that go with this image, as an array or dask array: ``blank`` where they are missing."""
        return plain_map(self.align(values), blank)

    # What operators see.

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape without the channels."""
        return self.stored.shape[:-1]

    @property
    def n_channels(self) -> int:
        return self.stored.shape[-1]

    @property
    def valid_map(self) -> np.ndarray:
        """Which pixels are valid, as a map even if all are."""
        return np.ones_like(self.stored[..., 0], bool, order="C") if self.valid is None else self.valid

    @cached_property
    def colors(self) -> np.ndarray:
        """The colors in memory, with that of a valid pixel standing in for the missing ones."""
        if self.valid is None:
            return self.stored
        first = np.unravel_index(self.valid.argmax(), self.valid.shape)
        colors = self.stored.copy(order="C")
        put_back(colors, self.stored[first] if self.valid[first] else np.zeros(colors.shape[-1]), self.valid)
        return colors

    @property
    def sample(self) -> Any:
        """The image as estimators take it: channels last, and masked where it is missing."""
        if self.valid is None:
            return self.stored
        module = _module(self.stored)
        return module.ma.masked_array(self.stored, module.broadcast_to(~self.valid[..., None], self.stored.shape))

    def with_nan(self) -> np.ndarray:
        """The first channel, with NaN at the missing pixels."""
        return self.stored[..., 0] if self.valid is None else np.where(self.valid, self.stored[..., 0], np.nan)

    def without_transparent(self) -> Self:
        """These pixels, with the fully transparent ones missing too. The last of four channels counts as alpha."""
        if not has_alpha(self.stored):
            return self
        visible = self.stored[..., 3] > 0
        if not is_lazy(visible) and visible.all():
            return self
        return replace(self, valid=visible if self.valid is None else visible & self.valid)

    def with_valid(self, valid: Any) -> Self:
        """These pixels once more of them are ``valid``, as after filling. A masked result is masked anew."""
        pixels = replace(self, valid=valid)
        return replace(pixels, given=pixels._in_given_layout(pixels.sample)) if _is_masked(self.given) else pixels

    def extremes(self) -> tuple[float, float]:
        """The least and greatest valid value, or zeros if there is none. A dask array is read for it."""
        found = self.sample.min(), self.sample.max()
        found = _module(self.stored).compute(*found) if is_lazy(self.stored) else found
        low, high = np.ma.filled(np.ma.stack(found), 0)
        return float(low), float(high)

    # Dask.

    def in_memory(self) -> Self:
        """These pixels, computed if they are lazy."""
        return self.read(self.sample.compute()) if is_lazy(self.stored) else self

    def require_in_memory(self, reason: str, alternative: str = "") -> Self:
        """Refuse a dask array. The ``reason`` and any ``alternative`` are parts of a sentence."""
        if is_lazy(self.stored):
            raise NotInMemoryError(
                f"{reason}, so this cannot work chunk by chunk. Call .compute() on the dask array first"
                + (f", or {alternative}." if alternative else ".")
            )
        return self

    def local(
        self,
        function: Callable[..., np.ndarray],
        reach: Sequence[int] | int,
        dtype: DTypeLike,
        *others: "Pixels",
        periodic: bool | Sequence[bool] = False,
        gives_map: bool = False,
        n_channels: int | None = None,
    ) -> Any:
        """``function`` of these pixels and of ``others`` of their shape; lazily, block by block, if any is lazy.

        A pixel's result depends on those up to ``reach`` away. It has this image's channels, unless the function
        ``gives_map`` without a channel axis, or gives ``n_channels``.
        """
        images = (self, *others)
        if not any(is_lazy(image.stored) for image in images):
            return function(*images)
        arrays = [image.stored for image in images]
        arrays += [image.valid[..., None] for image in images if image.valid is not None]
        on_blocks = partial(_on_blocks, function, [image.valid is not None for image in images])
        reaches = np.broadcast_to(reach, len(self.shape)).tolist()
        channels = None if gives_map else n_channels or self.n_channels
        return map_local(on_blocks, *arrays, reach=reaches, dtype=dtype, periodic=periodic, n_channels=channels)

    # The way out.

    def as_image(self, colors: Any) -> Any:
        """New colors, channels last, as the kind of image that was given, with its missing pixels as they were.

        ``colors`` is written to.
        """
        given = self.given
        if is_dataarray(given):
            colors = dataarrays.avoid_nodata(colors, given, self.valid)
        if self.valid is not None and is_lazy(colors):
            colors = _module(colors).where(self.valid[..., None], colors, self.stored)
        elif self.valid is not None:
            colors = np.require(colors, requirements=["C", "W"])
            put_back(colors, self.stored, self.valid)
        result = self._in_given_layout(colors)
        if is_dataarray(given):
            return given.copy(data=result)
        if not _is_masked(given):
            return result
        masked, fill = _module(result).ma, getattr(given, "_meta", given).fill_value
        return masked.masked_array(result, _module(given).ma.getmaskarray(given).copy(), fill_value=fill)

    def as_map(self, values: Any, blank: Any = np.nan) -> Any:
        """A value for each pixel, as the kind of array that was given; ``blank`` or masked where it is missing."""
        module = _module(values)
        if self.valid is not None and is_lazy(values):
            values = module.where(self.valid, values, np.array(blank, values.dtype))
        elif self.valid is not None:
            put_back(values := values.copy(order="C"), np.array(blank, values.dtype), self.valid)
        if is_dataarray(self.given):
            return dataarrays.as_map_of(self.given, values, self._given_axis)
        if _is_masked(self.given):
            return module.ma.masked_array(values, False if self.valid is None else ~self.valid)
        return values

    give_map = as_map  # A pickled Hierarchy holds the method by this name.

    def frame(self) -> Self:
        """What `as_image` needs to make a channels-last array, safe from later changes to the image."""
        axis = -1 if np.ndim(self.given) == self.stored.ndim else None
        if self.valid is None:
            return type(self)(None, None, np.empty((0,) * (self.stored.ndim - (axis is None))), axis)
        kept = type(self)(self.stored.copy(), self.valid.copy())
        by_nan = not _is_masked(self.given) and np.array_equal(self.valid, none_of(np.isnan(self.stored)))
        given = kept.stored if by_nan else kept.sample
        return type(self)(kept.stored, kept.valid, given if axis else given[..., 0], axis)

    def _in_given_layout(self, colors: Any) -> Any:
        return colors[..., 0] if self._given_axis is None else np.moveaxis(colors, -1, self._given_axis)

    @property
    def _given_axis(self) -> int | None:
        """Where the given image has its channels. A 2-D array has none."""
        return None if np.ndim(self.given) == 2 else self.channel_axis


def plain_map(values: Any, blank: Any = 0) -> Any:
    """Labels or marks as an array or dask array, with ``blank`` where they are masked or a DataArray's nodata."""
    if is_dataarray(values):
        band, nodata = dataarrays.single_band_axis(values), dataarrays.nodata_of(values)
        values = values.data if band is None else values.data.squeeze(band)
        if nodata is not None and values.dtype.kind != "b":
            values = _module(values).ma.masked_array(values, np.isnan(values) | (values == nodata))
    if not _is_masked(values):
        return values if is_lazy(values) else np.asarray(values)
    return _module(values).ma.filled(values.astype(np.result_type(values.dtype, np.int8)) if blank else values, blank)


def as_channels(*maps: Any, dim: str = "channel") -> Any:
    """Maps of one shape and kind, as the channels of an image of that kind. A DataArray gains the ``dim``."""
    if is_dataarray(maps[0]):
        image = maps[0].expand_dims({dim: len(maps)}, axis=-1).copy(data=as_channels(*(each.data for each in maps)))
        image.encoding = dict(maps[0].encoding)
        return image
    if len(maps) == 1:
        return maps[0][..., None]
    return (np.ma.stack if np.ma.isMA(maps[0]) else np.stack)(maps, axis=-1)


def _on_blocks(function: Callable[..., np.ndarray], has_valid: list[bool], *blocks: np.ndarray) -> np.ndarray:
    """``function`` of a block of each image. The blocks of the valid maps come after those of the colors."""
    images, masks = [], iter(blocks[len(has_valid) :])
    for stored, is_masked in zip(blocks, has_valid, strict=False):
        # With a leading axis, a block of a 1-D image is not taken for a gray plane.
        checked = Pixels.read(stored[None], -1, next(masks)[None, ..., 0] if is_masked else None)
        images.append(Pixels(checked.stored[0], None if checked.valid is None else checked.valid[0], stored))
    return function(*images)


def _check_mask(mask: Any, stored: Any) -> Any:
    valid = plain_map(mask)
    if valid.shape != stored.shape[:-1] or valid.dtype.kind not in "bui":
        raise ValueError(
            f"`mask` holds {valid.dtype} in shape {valid.shape}. Give booleans in the image's shape without its "
            f"channels, {stored.shape[:-1]}: True where a pixel is valid."
        )
    return (valid if is_lazy(stored) else np.asarray(valid)).astype(bool, copy=False)


def _is_masked(array: Any) -> bool:
    return isinstance(getattr(array, "_meta", array), np.ma.MaskedArray)


def _module(array: Any) -> Any:
    return sys.modules["dask.array"] if is_lazy(array) else np
