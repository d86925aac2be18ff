"""The reader for estimators and commands: a file as the images that it describes, and results as such a file."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import numpy as np

from ..color._encoding import check_srgb
from ._large import open_large
from ._raster.colors import to_image
from ._raster.raster import Raster, array_raster, as_numbers, in_any_channel
from ._raster.results import with_colors, with_map, with_samples
from ._reader import read_with_axes
from ._refusal import explaining_errors

_RGB = ("red", "green", "blue")
_MAX_THREADS = 4  # Each holds a block and its intermediate results.
_MARGIN = 128  # The rows around a part in which the stored values of its result's colors are looked for.


def read_sample(path: str | os.PathLike[str]) -> np.ndarray:
    """A file as the one sample that an estimator takes it for. The planes of a stack make a volume."""
    source = Source.read(path)
    raster, images = source.raster, source.images
    if raster.pages > 1:
        warnings.warn(
            f"'{raster.name}' has {raster.pages} pages, of which only the first was read. "
            "Choose one with imread(path, page=...).",
            stacklevel=2,
        )
    stack = raster.metadata.stack
    if len(images) > 1 and (stack is None or set(stack.axes) - set("ZYXCS")):
        warnings.warn(
            f"'{raster.name}' is a series of {len(images)} images, which were joined into one volume. "
            "To keep them apart, give each as an array of its own, or use apply_to_file.",
            stacklevel=2,
        )
    if len(images) == 1:
        [sample] = images
    else:
        sample = np.ma.concatenate(images) if source.is_volume else np.ma.stack([np.ma.atleast_3d(x) for x in images])
    values = np.ma.getdata(sample)
    # NaN says by itself that a pixel is missing.
    if not np.ma.is_masked(sample) or (raster.missing() is None and not np.isinf(values).any()):
        return values
    nodata = raster.metadata.nodata_as(values.dtype) if source.as_stored else None
    return np.ma.masked_array(sample, fill_value=nodata)


@dataclass(frozen=True)
class Source:
    """A file's raster, and how operators are to see it."""

    raster: Raster
    as_stored: bool = False  # Whether operators get the samples themselves, and not the colors that those stand for.
    is_volume: bool = False  # Whether the axis before the rows is depth, and not a series of separate planes.
    has_channel_axis: bool = False  # Whether a single channel came with an axis of its own, as in an .npy file.

    @classmethod
    def read(cls, path: str | os.PathLike[str], labels: bool = False, ndim: int | None = None) -> Self:
        """Read a file for an operator on `labels` or on colors, whose footprint has `ndim` axes if it is given."""
        raster = read_with_axes(path, as_depth=ndim == 3)
        if raster.model == "array":
            array = raster.samples
            has_channel_axis = array.ndim not in (2, ndim)
            samples = array if has_channel_axis else array[..., None]
            is_volume = samples.ndim > 3 and ndim != 2
            raster = replace(array_raster(samples), name=raster.name)
            source = cls(raster, as_stored=True, is_volume=is_volume, has_channel_axis=has_channel_axis)
        else:
            stack = raster.metadata.stack
            has_depth = stack is not None and "Z" in stack.axes
            source = replace(cls._of_raster(raster, labels), is_volume=has_depth and ndim == 3)
        if ndim == 3 and not source.is_volume:
            raise ValueError("The footprint is a volume, but the image has no z axis. Use a flat one, such as a disk.")
        return source

    @classmethod
    def open_lazily(cls, path: Path, labels: bool = False) -> Self | None:
        """The file as Dask arrays, if it is large and can be decoded in parts."""
        raster = open_large(path)
        return None if raster is None else cls._of_raster(raster, labels)

    @classmethod
    def _of_raster(cls, raster: Raster, labels: bool) -> Self:
        samples_are_labels = labels and raster.model not in ("cmyk", "lab")
        if samples_are_labels and (raster.white or not raster.holds_measurements):
            raster = as_numbers(raster)
        return cls(raster, as_stored=raster.holds_measurements or samples_are_labels)

    @property
    def _frames(self) -> tuple[int, ...]:
        """The shape of the leading axes, such as time, along which the images lie."""
        return self.raster.samples.shape[: -4 if self.is_volume else -3]

    @cached_property
    def bands(self) -> list[int]:
        """The stored channels that operators get: red, green and blue in that order, and no scene's alpha."""
        metadata, channels = self.raster.metadata, self.raster.samples.shape[-1]
        alpha = self.raster.alpha_band if metadata.is_scene and channels > 1 else None
        bands = [band for band in range(channels) if band != alpha]
        if len(bands) == 3 and metadata.meanings and {metadata.meanings[band] for band in bands} == set(_RGB):
            return [metadata.meanings.index(name) for name in _RGB]
        return bands

    @cached_property
    def images(self) -> list[Any]:
        """The planes or volumes to be filtered one by one, masked where pixels are missing."""
        samples, valid = self.raster.samples, self.raster.valid
        if self.raster.is_lazy:
            one_pixel = self._as_image(np.zeros((1, 1, samples.shape[-1]), samples.dtype))
            masks = [] if valid is None else [valid[..., None]]
            meta = one_pixel[:0] if valid is None else np.ma.asarray(one_pixel[:0])
            chunks = (*samples.chunks[:2], one_pixel.shape[-1:])  # type: ignore[attr-defined]
            whole = samples.map_blocks(self._as_image, *masks, chunks=chunks, meta=meta, name=uuid4().hex)  # type: ignore[attr-defined]
        else:
            whole = self._as_image(samples, None if valid is None else valid[..., None])
            whole = whole if np.ma.is_masked(whole) else np.ma.getdata(whole)
        images = [whole[frame] for frame in np.ndindex(self._frames)]
        return [image[..., 0] if image.shape[2:] == (1,) and not self.has_channel_axis else image for image in images]

    def _as_image(self, samples: np.ndarray, valid: np.ndarray | None = None) -> np.ndarray:
        """Some samples as operators take them, masked where they are missing."""
        part = replace(self.raster, samples=samples, valid=None if valid is None else valid[..., 0])
        if not self.as_stored:
            with explaining_errors(part.name):
                colors = np.atleast_3d(to_image(part))
        else:
            colors = samples if self.bands == list(range(samples.shape[-1])) else samples.take(self.bands, axis=-1)
        missing = part.missing()
        if samples.dtype.kind == "f":
            missing = ~np.isfinite(samples) | (False if missing is None else missing)
        if missing is None:
            return colors
        return np.ma.masked_array(colors, in_any_channel(missing)[..., None].repeat(colors.shape[-1], axis=-1))

    @cached_property
    def has_bands_mistaken_for_color(self) -> bool:
        """Whether there are three or four bands that are not sRGB or RGBA, as the library would take them to be."""
        first, raster = self.images[0], self.raster
        channels = first.shape[-1] if first.ndim > 2 else 1
        # A scene's alpha is a mask, and is not among the bands.
        has_alpha = (raster.alpha_band == 3 and not raster.metadata.is_scene) if self.as_stored else raster.alpha
        if channels == 4 and not has_alpha:
            return True
        if channels not in (3, 4) or first.dtype in (np.uint8, np.uint16, bool):
            return False
        extremes = [value for image in self.images for value in (image[..., :3].min(), image[..., :3].max())]
        known = [value for value in (_compute(*extremes) if raster.is_lazy else extremes) if not np.ma.is_masked(value)]
        try:
            check_srgb(np.array(known, first.dtype).reshape(-1, 1))
        except ValueError:
            return True
        return False

    def to_raster(self, results: Sequence[np.ndarray], is_map: bool) -> Raster:
        """The raster that holds the result for each of `images`."""
        frames = self._frames
        joined = results[0] if not frames else np.ma.stack(results).reshape(*frames, *results[0].shape)
        joined = joined[..., None] if joined.ndim < self.raster.samples.ndim else joined
        values = np.ma.getdata(joined)
        if is_map:
            return with_map(values, None, self.raster)
        can_mark_missing = self.raster.metadata.is_scene or self.raster.valid is not None
        missing = np.ma.getmaskarray(joined) if can_mark_missing else None
        if not self.as_stored:
            return with_colors(values, missing, self.raster)
        if self.bands != list(range(self.raster.samples.shape[-1])):
            all_bands = self.raster.samples.copy()
            all_bands[..., self.bands] = values
            values = all_bands
        return with_samples(values, missing, self.raster)

    def compute_in_parts(self, result: Any, n_threads: int) -> Iterator[tuple["Source", np.ndarray]]:
        """Compute a lazy result from the top down, and give each part with the part of the source that it is for."""
        raster, top, total = self.raster, 0, len(self.raster.samples)
        restores_samples = not self.as_stored and (raster.profile or raster.palette is not None)
        margin = _MARGIN if restores_samples else 0
        # These threads, unlike Dask's own, do not keep an interrupted process from ending.
        with ThreadPool(min(n_threads, _MAX_THREADS)) as pool:
            for height in raster.samples.chunks[0]:  # type: ignore[attr-defined]
                # The margin goes on at the far edge, from where a border that wraps takes its colors.
                rows = np.unique(np.arange(top - margin, top + height + margin) % total)
                runs = [slice(run[0], run[-1] + 1) for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)]
                lazy = [_take_rows(raster.samples, runs), _take_rows(raster.valid, runs), result[top : top + height]]
                samples, valid, values = _compute(*lazy, pool=pool)
                first = int(np.searchsorted(rows, top))
                own, wider = slice(first, first + height), replace(raster, samples=samples, valid=valid)
                part = replace(raster, samples=samples[own], valid=None if valid is None else valid[own])
                yield replace(self, raster=replace(part, surroundings=(wider, first))), values
                top += height


def _take_rows(array: Any, runs: list[slice]) -> Any:
    return None if array is None else np.concatenate([array[run] for run in runs])


def _compute(*arrays: Any, pool: ThreadPool | None = None) -> tuple[Any, ...]:
    import dask

    return dask.compute(*arrays, scheduler="threads", pool=pool) if pool else dask.compute(*arrays, scheduler="sync")
