"""One file's way through a transformer: in memory, or part by part if it is large."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..._base import Pixels, check_number, check_switch, count_threads
from ...io import read_labels
from ...io._atomic import check_destination
from ...io._formats.writers import FORMATS, TIFF, check_suffix
from ...io._raster.raster import Raster, count_pixels
from ...io._raster.results import without_nodata
from ...io._reader import MAX_PIXELS
from ...io._source import Source
from ...labels import ClearBorderLabels, OpenLabels, ShrinkLabels
from ...morphology import FillMissing
from ..guard import protect_inputs
from ..pictures import to_8_bits, with_label_colors
from ..writing import write_results
from .recipe import Recipe, Result
from .steps import is_label_operator

_MAX_DARK_LABEL = 64
_IMAGEJ_TYPES = ("uint8", "uint16", "float32", "float64")  # The last is written as float32.
_SEAM_ROWS = 32  # More than most footprints reach. For one that reaches further, Dask joins chunks.


def apply_to_file(
    transformer: Any,
    source: str | os.PathLike[str],
    destination: str | os.PathLike[str],
    *,
    strength: bool = False,
    white: float | None = None,
    overwrite: bool = False,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> None:
    """Transform an image file, and write a result that says what the source says.

    This is ``skcolormorph apply`` for one file. The result keeps a GeoTIFF's position and nodata, a stack's axes, and
    a picture's palette, profile, dpi and EXIF. The planes of a stack are transformed one by one, unless a footprint
    is a volume. A large TIFF goes to a ``.tif`` file part by part, if Dask is installed and every step looks only at
    a window. The file appears whole or not at all. See :doc:`/files`.

    Parameters
    ----------
    transformer : estimator or Pipeline
        Steps from images to images. One that learns and is not fitted learns from this file, on a copy. Where the
        file's bands are no colors, an unfitted step whose ``color_space`` is at its default compares them as they are.
    source : str or path-like
        Any file that :func:`~skcolormorph.io.imread` reads.
    destination : str or path-like
        Its ending chooses the format, as in :func:`~skcolormorph.io.imwrite`.
    strength : bool, default=False
        Write a detector's strengths in place of its decisions.
    white : float, optional
        The value of a map, such as a gradient, that an 8-bit file shows as white. By default that is the period for
        angles, 1 for strengths, and otherwise the map's greatest value. ``.tif`` and ``.npy`` files keep the values.
    overwrite : bool, default=False
        Allow the destination to be the source. Any other file is replaced without it.
    n_jobs : int, optional
        The number of threads for the parts of a large file, as in joblib; at most four are used.
    verbose : bool, default=False
        Whether to show the progress through a large file, in a terminal.

    Raises
    ------
    ValueError
        If the source cannot be read, a step cannot take it, or the format cannot hold the result.
    OSError
        If a file cannot be opened or written.

    Warns
    -----
    UserWarning
        Naming what the source has and the result lacks.

    See Also
    --------
    skcolormorph.io.imwrite : Write an array like the file that it came from.

    Examples
    --------
    >>> import tempfile
    >>> from importlib.resources import files
    >>> from skimage.morphology import disk
    >>> from sklearn.pipeline import make_pipeline
    >>> from skcolormorph import Closing, Opening, apply_to_file, io
    >>> smooth = make_pipeline(Opening(disk(2)), Closing(disk(2)))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     apply_to_file(smooth, files("skimage.data") / "coffee.png", f"{folder}/smooth.png")
    ...     io.imread(f"{folder}/smooth.png").shape
    (400, 600, 3)
    """
    for name, switch in {"strength": strength, "overwrite": overwrite, "verbose": verbose}.items():
        check_switch(name, switch)
    if white is not None:
        check_number("white", white, 0, above=True)
    count_threads(n_jobs)
    recipe = Recipe.of(transformer, strength)
    for name, path in {"source": source, "destination": destination}.items():
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"`{name}` takes a file's path, not {type(path).__name__}. For arrays, call transform.")
    source, destination = Path(source).expanduser(), Path(destination).expanduser()
    keeps_values = FORMATS[check_suffix(destination)].dtypes is None
    check_destination(destination)
    if not overwrite:
        protect_inputs([source], [destination], "Choose another name, or pass overwrite=True.")

    pending = PendingFile.compute(recipe, source, destination, white)
    result = pending.results[0]
    if white is not None and (keeps_values or not result.is_map or result.values.dtype == bool):
        raise ValueError("`white` scales a map for an 8-bit file, but this result keeps its values. Leave it out.")
    if dropped := pending.write(n_jobs, verbose):
        warnings.warn(f"'{destination}' was written without: {', '.join(dropped)}.", stacklevel=2)


@dataclass
class PendingFile:
    """The `results` for a `source`, not yet written to `output`. `white` is as in `apply_to_file`.

    A batch computes several of these at once, and writes them one by one.
    """

    recipe: Recipe
    source: Source
    results: list[Result]
    output: Path
    white: float | None

    @classmethod
    def compute(cls, recipe: Recipe, path: Path, output: Path, white: float | None, holes: Path | None = None) -> Self:
        """Read a file and transform it; lazily, if it is large. What is painted in the file `holes` is missing."""
        if holes is None and (lazy := _open_lazily(recipe, path, output)):
            source, recipe = lazy
            images = [_with_thin_seams(source.images[0], len(recipe.all_steps))]
        else:
            source = Source.read(path, recipe.takes_labels, recipe.ndim)
            images = source.images if holes is None else _with_holes(source, holes)
            if isinstance(recipe.steps[0], FillMissing):
                _warn_if_nothing_to_fill(path, images, holes)
        if recipe.takes_labels and source.raster.lossy:
            warnings.warn(f"'{path}' is compressed with loss, which makes labels of its own. Use a PNG.", stacklevel=1)
        return cls(recipe, source, recipe(images, source.has_bands_mistaken_for_color), output, white)

    def write(self, n_jobs: int | None, verbose: bool) -> list[str]:
        """Write the result, and name what it lacks of the source."""
        if self._is_label_map and (file_format := FORMATS[check_suffix(self.output)]).lossy:
            warnings.warn(
                f"'{self.output}' is a label map, and {file_format.name} is compressed with loss, which makes labels "
                "of its own. Use .png or .tif.",
                stacklevel=1,
            )
        elif self._is_label_map and check_suffix(self.output) == ".webp" and self.results[0].values.shape[2:] < (3,):
            warnings.warn(
                f"'{self.output}' is a label map, and WebP holds only colors, which may read back as other class "
                "numbers. Use .png or .tif.",
                stacklevel=1,
            )
        return write_results(
            self.output,
            self.source,
            [result.values for result in self.results],
            self._to_raster,
            n_jobs=n_jobs,
            verbose=verbose,
            keep_channel_axis=self.source.has_channel_axis and not self.results[0].is_map,
        )

    @property
    def _is_label_map(self) -> bool:
        result = self.results[0]
        return (
            result.is_labels and self.white is None if result.is_map else is_label_operator(self.recipe.all_steps[-1])
        )

    def _to_raster(self, source: Source, values: Sequence[np.ndarray]) -> Raster:
        raster = self._store(source, values)
        if not self._is_label_map or self.output.suffix.lower() != ".png":
            return raster
        # A gray file whose labels can be seen, such as a mask of 0 and 255, stays gray.
        looks_black = self.results[0].is_map or (raster.white is None and raster.samples.max() <= _MAX_DARK_LABEL)
        return with_label_colors(raster) if looks_black else raster

    def _store(self, source: Source, values: Sequence[np.ndarray]) -> Raster:
        if self.results[0].is_map:
            return source.to_raster(list(self._convert_maps(np.ma.stack(values))), is_map=True)
        making_background = ShrinkLabels, OpenLabels, ClearBorderLabels
        backgrounds = [step.background for step in self.recipe.all_steps if isinstance(step, making_background)]
        if any(_may_be_nodata(background, source.raster) for background in backgrounds):
            # The new background must not read as missing, nor be moved to the next label.
            source = replace(source, raster=without_nodata(source.raster))
        if source.raster.palette is not None and self.output.suffix.lower() == ".npy" and source.as_stored:
            source = replace(source, raster=replace(source.raster, palette=None, model="gray", alpha=False))
        return source.to_raster(values, is_map=False)

    def _convert_maps(self, maps: np.ndarray) -> np.ndarray:
        """Maps in a type that the output's format, and the programs that open it, can take."""
        result, file_format = self.results[0], FORMATS[check_suffix(self.output)]
        if maps.dtype == bool or file_format.name == "NumPy":
            return maps
        is_picture = file_format is not TIFF
        if is_picture and not (result.is_labels and self.white is None):
            return to_8_bits(maps, self.white or result.white)
        stack = self.source.raster.metadata.stack
        is_imagej = stack is not None and stack.kind == "imagej"
        if is_picture or (is_imagej and maps.dtype.name not in _IMAGEJ_TYPES):  # Neither has 32-bit integers.
            least, greatest = np.ma.filled(maps, 0).min(), np.ma.filled(maps, 0).max()
            if least >= 0 and greatest < 2**16:
                return maps.astype(np.min_scalar_type(greatest))
            if is_picture:
                raise ValueError(f"{file_format.name} cannot hold labels from {least} to {greatest}. Use .tif or .npy.")
            return maps.astype(np.float32)
        # Few programs open a 64-bit TIFF.
        return maps.astype(np.float32 if maps.dtype.kind == "f" else np.int32) if maps.itemsize == 8 else maps


def _may_be_nodata(label: Any, raster: Raster) -> bool:
    nodata = raster.metadata.nodata_as(raster.samples.dtype)
    return nodata is not None and (isinstance(label, str) or bool(np.any(np.equal(label, nodata))))


def _open_lazily(recipe: Recipe, path: Path, output: Path) -> tuple[Source, Recipe] | None:
    """The source as Dask arrays and the recipe for those, if it is large and can be done in parts."""
    if recipe.ndim == 3 or (source := Source.open_lazily(path, recipe.takes_labels)) is None:
        return None
    if FORMATS[check_suffix(output)] is not TIFF:
        remedy = "Write it to a .tif file"
    elif lazy_recipe := recipe.for_lazy(source.images[0], source.has_bands_mistaken_for_color):
        if _fits_header_in_parts(lazy_recipe, source):
            return source, lazy_recipe
        remedy = "Under a microscope's header, this map is only written whole. Save the image as a plain TIFF first"
    else:
        remedy = "This needs the whole image at once. Choose an operator with a footprint, and train its ordering first"
    rows, cols, channels = source.raster.samples.shape
    if count_pixels(rows, cols, channels) > MAX_PIXELS:
        raise ValueError(f"Its {cols} x {rows} pixels are too many for memory. {remedy}.")
    return None


def _fits_header_in_parts(recipe: Recipe, source: Source) -> bool:
    """In a stack, each channel of a map is a page; and ImageJ's type for whole numbers depends on the greatest."""
    if (stack := source.raster.metadata.stack) is None:
        return True
    [result] = recipe(source.images, source.has_bands_mistaken_for_color)
    has_type = stack.kind != "imagej" or result.values.dtype.name in (*_IMAGEJ_TYPES, "bool")
    return not result.is_map or (result.values.shape[2:] in ((), (1,)) and has_type)


def _with_holes(source: Source, mask: Path) -> list[np.ndarray]:
    """The source's images, also missing wherever a mask is painted."""
    holes = np.ma.filled(read_labels(mask, kind="mask"), 0) > 0
    rows, cols = source.raster.samples.shape[-3:-1]
    if holes.shape != (rows, cols):
        raise ValueError(
            f"The mask '{mask}' has {holes.shape[1]} x {holes.shape[0]} pixels, but the image has {cols} x {rows}. "
            "Save it at the image's size."
        )
    if holes.all():
        raise ValueError(
            f"The mask '{mask}' leaves no pixel to fill from. Paint the holes in white, on black or on a clear layer."
        )
    return [
        np.ma.masked_array(image, np.ma.getmaskarray(image) | (holes if image.ndim == 2 else holes[..., None]))
        for image in source.images
    ]


def _warn_if_nothing_to_fill(path: Path, images: Sequence[np.ndarray], mask: Path | None) -> None:
    valid = [Pixels.read(image).without_transparent().valid_map for image in images]
    if all(each.all() for each in valid):
        reason = "it has no missing pixel" if mask is None else f"'{mask}' marks no pixel, since black is no paint"
    elif not any(each.any() for each in valid):
        reason = "all its pixels are missing"
    else:
        return
    warnings.warn(f"Nothing in '{path}' was filled: {reason}.", stacklevel=1)


def _with_thin_seams(image: Any, n_steps: int) -> Any:
    """Cut thin chunks off the top and bottom of each part: one for each step after the first.

    Each step reaches into the chunks beside its own, so the reaches of a chain add up. With thin chunks there,
    a part needs the earlier steps' results for only a few rows of its neighbors.
    """
    seam, heights = [_SEAM_ROWS] * (n_steps - 1), []
    for height in image.chunks[0]:
        middle = height - 2 * sum(seam)
        heights += [*seam, middle, *seam] if middle >= _SEAM_ROWS else [height]
    return image.rechunk({0: tuple(heights)})
