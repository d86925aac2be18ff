"""One file's way through an operator: in memory, or part by part if it is large."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from joblib import effective_n_jobs

from .._base import is_lazy
from ..io._formats.writers import FORMATS, TIFF, check_suffix
from ..io._imwrite import write_raster
from ..io._large import open_large
from ..io._raster.raster import Raster
from ..io._raster.results import omitted_extras, without_nodata
from ..io._reader import MAX_PIXELS
from ..labels import ShrinkLabels
from ._pictures import to_8_bits
from ._recipe import Recipe, Result
from ._source import Source
from ._terminal import patiently, track


@dataclass
class Job:
    """The `results` for a `source`, on their way to `output`. `white` is for maps in 8-bit files."""

    recipe: Recipe
    source: Source
    results: list[Result]
    output: Path
    white: float | None

    @classmethod
    def start(cls, recipe: Recipe, path: Path, output: Path, white: float | None) -> Self:
        """Read a file and filter it; or, if it is large, prepare to."""
        source = _open_lazily(recipe, path, output) or Source.read(path, recipe.takes_labels, recipe.ndim)
        if recipe.takes_labels and source.raster.lossy:
            warnings.warn(f"'{path}' is compressed with loss, which makes labels of its own. Use a PNG.", stacklevel=1)
        as_bands = source.only_looks_like_color
        return cls(recipe, source, recipe(source.images, as_bands), output, white)

    def write(self, jobs: int) -> list[str]:
        """Write the result, and name what it lacks of the source."""
        source, values = self.source, [result.values for result in self.results]
        self.output.parent.mkdir(parents=True, exist_ok=True)
        if is_lazy(values[0]):
            computed = source.in_parts(values[0], effective_n_jobs(jobs))
            computed = track(computed, self.output.name, len(source.images[0].chunks[0]))
            parts = (patiently(self._raster, part, [each]) for part, each in computed)
            dropped = write_raster(self.output, next(parts), parts, len(values[0]))
        else:
            flat = self.results[0].is_map or not source.has_channel_axis
            dropped = write_raster(self.output, patiently(self._raster, source, values), keep_channel_axis=not flat)
        return dropped + omitted_extras(source.raster)

    def _raster(self, source: Source, values: Sequence[np.ndarray]) -> Raster:
        kind, operator = self.results[0], self.recipe.operator
        if kind.is_map:
            return source.store(self._fit_maps(np.ma.stack(values)), is_map=True)
        if isinstance(operator, ShrinkLabels) and _is_nodata(operator.background, source.raster):
            # Another label in its place would be wrong, and as nodata the new background would be missing.
            source = replace(source, raster=without_nodata(source.raster))
        if source.raster.palette is not None and self.output.suffix.lower() == ".npy" and source.as_stored:
            source = replace(source, raster=replace(source.raster, palette=None, model="gray", alpha=False))
        return source.store(values, is_map=False)

    def _fit_maps(self, maps: np.ndarray) -> list[np.ndarray]:
        """Maps in a type that the output's format, and the programs that open it, can take."""
        kind, output, stack = self.results[0], FORMATS[check_suffix(self.output)], self.source.raster.metadata.stack
        if maps.dtype == bool or output.name == "NumPy":
            return list(maps)
        if output.dtypes and not (kind.is_labels and self.white is None):
            return list(to_8_bits(maps, self.white or kind.white))
        if output.dtypes or (
            stack and stack.kind == "imagej" and maps.dtype.kind != "f"
        ):  # which has no 32-bit integers
            least, top = np.ma.filled(maps, 0).min(), np.ma.filled(maps, 0).max()
            if least >= 0 and top < 2**16:
                return list(maps.astype(np.min_scalar_type(top)))
            if output.dtypes:
                raise ValueError(f"{output.name} cannot hold labels from {least} to {top}. Use .tif or .npy.")
            return list(maps.astype(np.float32))
        # Few programs open a 64-bit TIFF.
        return list(maps.astype(np.float32 if maps.dtype.kind == "f" else np.int32) if maps.itemsize == 8 else maps)


def _is_nodata(label: object, raster: Raster) -> bool:
    nodata = raster.metadata.nodata_as(raster.samples.dtype)
    return nodata is not None and (isinstance(label, str) or bool(np.any(np.equal(label, nodata))))  # type: ignore[call-overload]


def _open_lazily(recipe: Recipe, path: Path, output: Path) -> Source | None:
    """The source as Dask arrays, if it is large and can be filtered and written in parts."""
    if recipe.ndim == 3 or (raster := open_large(path)) is None:
        return None
    source = Source.of(raster, recipe.takes_labels)
    if FORMATS[check_suffix(output)] is not TIFF:
        remedy = "Write it to a .tif file"
    elif not recipe.is_local(source.images[0], source.only_looks_like_color):
        remedy = "This needs the whole image at once. Choose an operator with a footprint, and --train what learns"
    else:
        return source
    rows, cols, channels = raster.samples.shape
    if rows * cols * -(-channels // 4) > MAX_PIXELS:
        raise ValueError(f"Its {cols} x {rows} pixels are too many for memory. {remedy}.")
    return None
