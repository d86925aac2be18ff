"""A file as an operator sees it, and the way from the operator's results back to a file of its kind."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import numpy as np

from .._base import is_lazy
from ..color._encoding import check_srgb
from ..io._raster.colors import to_image
from ..io._raster.raster import Raster, array_raster, in_any_channel
from ..io._raster.results import with_colors, with_map, with_samples
from ..io._reader import read_with_axes

_RGB = ("red", "green", "blue")
_MOST_THREADS = 4  # Each holds a block and its intermediate results.


@dataclass(frozen=True)
class Source:
    """A `raster`, whose last leading axis is taken as depth if `is_volume`.

    If `as_stored`, operators get its samples, and otherwise the colors that those stand for.
    """

    raster: Raster
    as_stored: bool = False
    is_volume: bool = False
    has_channel_axis: bool = False  # Whether a single channel came with an axis of its own, as in an .npy file.

    @classmethod
    def read(cls, path: Path, labels: bool = False, ndim: int | None = None) -> Self:
        """Read a file for an operator on `labels` or on colors, whose footprint has `ndim` axes if it is given."""
        raster = read_with_axes(path, as_depth=ndim == 3)
        if raster.model == "array":
            array = raster.samples
            gray = array.ndim in (2, ndim)
            is_volume = array.ndim > 3 - gray and ndim != 2
            source = cls(array_raster(array[..., None] if gray else array), True, is_volume, not gray)
        else:
            stack = raster.metadata.stack
            source = replace(cls.of(raster, labels), is_volume=ndim == 3 and stack is not None and "Z" in stack.axes)
        if ndim == 3 and not source.is_volume:
            raise ValueError("The footprint is a volume, but the image has no z axis. Use a flat one, such as disk:2.")
        return source

    @classmethod
    def of(cls, raster: Raster, labels: bool = False) -> Self:
        """A flat raster, whose samples may be a Dask array."""
        return cls(raster, raster.holds_measurements or (labels and raster.model not in ("cmyk", "lab")))

    @cached_property
    def bands(self) -> list[int]:
        """The stored channels that operators get: red, green and blue in that order, and no scene's alpha."""
        metadata, channels = self.raster.metadata, self.raster.samples.shape[-1]
        mask = self.raster.alpha_band if metadata.is_scene and channels > 1 else None
        bands = [band for band in range(channels) if band != mask]
        if len(bands) == 3 and metadata.meanings and {metadata.meanings[band] for band in bands} == set(_RGB):
            return [metadata.meanings.index(name) for name in _RGB]
        return bands

    @cached_property
    def images(self) -> list[Any]:
        """The planes or volumes to be filtered one by one, masked where pixels are missing."""
        samples, valid = self.raster.samples, self.raster.valid
        if is_lazy(samples):
            corner = self._present(np.zeros((1, 1, samples.shape[-1]), samples.dtype))
            masks = [] if valid is None else [valid[..., None]]
            meta = corner[:0] if valid is None else np.ma.asarray(corner[:0])
            chunks = (*samples.chunks[:2], corner.shape[-1:])  # type: ignore[attr-defined]
            whole = samples.map_blocks(self._present, *masks, chunks=chunks, meta=meta, name=uuid4().hex)  # type: ignore[attr-defined]
        else:
            whole = self._present(samples, None if valid is None else valid[..., None])
            whole = whole if np.ma.is_masked(whole) else np.ma.getdata(whole)
        images = [whole[frame] for frame in np.ndindex(whole.shape[: -3 - self.is_volume])]
        return [image[..., 0] if image.shape[2:] == (1,) and not self.has_channel_axis else image for image in images]

    def _present(self, samples: np.ndarray, valid: np.ndarray | None = None) -> np.ndarray:
        part = replace(self.raster, samples=samples, valid=None if valid is None else valid[..., 0])
        if not self.as_stored:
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
    def only_looks_like_color(self) -> bool:
        """Whether there are three or four bands that are not sRGB or RGBA, as the library would take them to be."""
        first, raster = self.images[0], self.raster
        channels = first.shape[-1] if first.ndim > 2 else 1
        has_alpha = raster.alpha_band == 3 and not raster.metadata.is_scene if self.as_stored else raster.alpha
        if channels not in (3, 4) or (channels == 4 and not has_alpha):
            return channels == 4
        if first.dtype in (np.uint8, np.uint16, bool):
            return False
        ends = [end for image in self.images for end in (image[..., :3].min(), image[..., :3].max())]
        known = [end for end in (_compute(*ends) if is_lazy(first) else ends) if not np.ma.is_masked(end)]
        try:
            check_srgb(np.array(known, first.dtype).reshape(-1, 1))
        except ValueError:
            return True
        return False

    def store(self, results: Sequence[np.ndarray], is_map: bool) -> Raster:
        """The raster that holds the result for each of `images`."""
        frames = self.raster.samples.shape[: -3 - self.is_volume]
        joined = results[0] if not frames else np.ma.stack(results).reshape(*frames, *results[0].shape)
        joined = joined[..., None] if joined.ndim < self.raster.samples.ndim else joined
        values = np.ma.getdata(joined)
        if is_map:
            return with_map(values, None, self.raster)
        can_miss = self.raster.metadata.is_scene or self.raster.valid is not None
        missing = np.ma.getmaskarray(joined) if can_miss else None
        if not self.as_stored:
            return with_colors(values, missing, self.raster)
        if self.bands != list(range(self.raster.samples.shape[-1])):
            values, filtered = self.raster.samples.copy(), values
            values[..., self.bands] = filtered
        return with_samples(values, missing, self.raster)

    def in_parts(self, result: Any, jobs: int) -> Iterator[tuple["Source", np.ndarray]]:
        """Compute a lazy result from the top down, and give each part with the part of the source that it is for."""
        raster, top = self.raster, 0
        # These threads, unlike Dask's own, do not keep an interrupted process from ending.
        with ThreadPool(min(jobs, _MOST_THREADS)) as pool:
            for height in raster.samples.chunks[0]:  # type: ignore[attr-defined]
                rows = slice(top, top := top + height)
                mask = None if raster.valid is None else raster.valid[rows]
                samples, valid, values = _compute(raster.samples[rows], mask, result[rows], pool=pool)
                yield replace(self, raster=replace(raster, samples=samples, valid=valid)), values


def _compute(*arrays: Any, pool: ThreadPool | None = None) -> tuple[Any, ...]:
    import dask

    return dask.compute(*arrays, scheduler="threads", pool=pool) if pool else dask.compute(*arrays, scheduler="sync")
