"""A raster: the samples of a file, and how they are to be read."""

import math
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Literal

import numpy as np

from .._refusal import Refusal
from .metadata import Metadata

Model = Literal["gray", "rgb", "cmyk", "lab", "bands", "array"]  # The last is NumPy's, which says nothing of its axes.

_MEASUREMENT_MODELS = ("gray", "rgb", "bands")

# EXIF orientation: whether to transpose, then the steps along rows and columns.
_ORIENTATIONS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


@dataclass
class Raster:
    """A decoded page, or a stack of them.

    `samples` is (..., rows, cols, channels). The channels of the `model` come first, and then any others.
    Lab is in the unsigned encoding of ICC version 4.
    """

    samples: np.ndarray
    model: Model
    alpha: bool = False  # Whether the first channel after the model's is opacity.
    profile: bytes | None = None
    orientation: int | None = None
    pages: int = 1  # How many separate pictures the file holds.
    palette: np.ndarray | None = None  # If there is one, the samples are indices into it.
    white: int | None = None  # The greatest possible sample, if that is less than the greatest value of its type.
    stretched_from: int | None = None  # The file's greatest possible sample, if its decoder has made that white.
    inverted: bool = False  # Whether 0 is white in the first channel.
    lossy: bool = False
    valid: np.ndarray | None = None  # The file's mask band.
    metadata: Metadata = field(default_factory=Metadata)
    name: str = ""
    # For a part of a file: the part with the rows around it, and the row at which it begins there.
    surroundings: "tuple[Raster, int] | None" = None

    @property
    def is_lazy(self) -> bool:
        """Whether the samples are a Dask array, which decodes parts of the file when they are needed."""
        return not isinstance(self.samples, np.ndarray)

    @property
    def holds_measurements(self) -> bool:
        """Whether the samples are a scene's or a microscope's numbers, rather than a way to store colors."""
        stack = self.metadata.stack
        return stack is not None or (
            self.metadata.is_scene and self.palette is None and self.model in _MEASUREMENT_MODELS
        )

    @property
    def alpha_band(self) -> int | None:
        """The channel of `samples` that is opacity, if the file says that one is."""
        if meanings := self.metadata.meanings:
            return meanings.index("alpha") if "alpha" in meanings else None
        return self.samples.shape[-1] - 1 if self.alpha and self.palette is None else None

    def missing(self) -> np.ndarray | None:
        """Which samples hold no data, by the nodata value, the mask band or a scene's alpha; None if none can."""
        flags = [] if self.valid is None else [~self.valid[..., None]]
        band = self.alpha_band if self.metadata.is_scene else None
        if band is not None:
            flags.append(self.samples[..., band, None] == 0)
        if (nodata := self.metadata.nodata_as(self.samples.dtype)) is not None:
            flags.append(equals_nodata(self.samples, nodata) & (np.arange(self.samples.shape[-1]) != band))
        if (color := self.metadata.nodata_color(self.samples)) is not None:
            flags.append(~in_any_channel(self.samples != color)[..., None])
        return reduce(np.logical_or, flags, np.zeros(self.samples.shape, bool)) if flags else None


def array_raster(image: np.ndarray) -> Raster:
    """Return the raster of an array about which nothing more is known. Four channels are RGBA."""
    samples = image[..., None] if image.ndim == 2 else image
    channels = samples.shape[-1] if samples.ndim > 2 else 0
    return Raster(samples, "gray" if channels == 1 else "rgb" if channels in (3, 4) else "bands", alpha=channels == 4)


def in_any_channel(flags: np.ndarray) -> np.ndarray:
    """`flags.any(axis=-1)`, which NumPy is slow to take along so short an axis."""
    return reduce(np.logical_or, np.moveaxis(flags, -1, 0))


def equals_nodata(samples: np.ndarray, nodata: np.generic) -> np.ndarray:
    """Which samples are nodata. As in GDAL, a float that differs in its last two bits is."""
    if samples.dtype.kind != "f" or np.isinf(nodata):
        return samples == nodata
    if np.isnan(nodata):
        return np.isnan(samples)
    with np.errstate(over="ignore"):
        return np.abs(samples - nodata) <= 4 * np.finfo(np.float32).eps * np.abs(nodata)


def count_pixels(rows: int, cols: int, channels: int) -> int:
    """The size that the pixel limit applies to, in which every four channels count as one pixel."""
    return rows * cols * math.ceil(channels / 4)


def check_size(rows: int, cols: int, channels: int, max_pixels: int | None) -> None:
    """Refuse an image by the size that its header declares."""
    pixels = count_pixels(rows, cols, channels)
    if pixels == 0:
        raise Refusal("it holds no pixels.")
    if max_pixels is not None and pixels > max_pixels:
        bands = f" of {channels} bands" if channels > 4 else ""
        raise Refusal(
            f"its {cols} x {rows} pixels{bands} are past the limit of {max_pixels:,}. If it "
            "fits in memory, read it with skcolormorph.io.imread(path, max_pixels=None); "
            "otherwise open it as a Dask array."
        )


def check_page(page: int, pages: int) -> None:
    """Refuse a page that the file does not have."""
    if not 0 <= page < pages:
        raise Refusal(f"it has no page {page}. Its pages run from 0 to {pages - 1}.")


def rescale(samples: np.ndarray, white: int) -> np.ndarray:
    """Stretch integers on 0 to `white` over 8 bits, or over 16 if they need more."""
    dtype = np.uint8 if white <= 255 else np.uint16
    full = np.iinfo(dtype).max
    if white == full:
        return samples.astype(dtype, copy=False)
    return ((samples.astype(np.uint32) * full + white // 2) // white).astype(dtype)


def full_range_samples(raster: Raster) -> np.ndarray:
    """Return the channels of a raster's model, on their type's full range."""
    if raster.palette is not None:
        return raster.palette[raster.samples[..., 0]]
    samples = rescale(raster.samples, raster.white) if raster.white else raster.samples
    return np.concatenate([~samples[..., :1], samples[..., 1:]], axis=-1) if raster.inverted else samples


def as_numbers(raster: Raster) -> Raster:
    """Return a gray raster whose samples are the file's own numbers, and will be written as they are.

    A single bit stays black and white. Any other raster is returned as it is.
    """
    white = raster.white or raster.stretched_from
    if raster.palette is not None or raster.samples.shape[-1] != 1 or white == 1:
        return raster
    samples = raster.samples
    if raster.stretched_from:
        samples = np.rint(samples * (raster.stretched_from / np.iinfo(samples.dtype).max)).astype(samples.dtype)
    numbers = replace(raster, samples=samples, white=None, stretched_from=None, inverted=False)
    return note_loss(numbers, *[packing(white)] * bool(white), *["zero shown as white"] * raster.inverted)


def packing(white: int | None) -> str:
    """What a warning calls the range of samples that do not fill their type."""
    return f"{(white or 0).bit_length()}-bit packing"


def note_loss(raster: Raster, *facts: str) -> Raster:
    """The raster, with a note that it no longer has these facts."""
    return replace(raster, metadata=replace(raster.metadata, lost=raster.metadata.lost + facts))


def apply_orientation(raster: Raster, orientation: int | None) -> Raster:
    """Return a raster as an EXIF orientation says to show it."""
    if orientation not in _ORIENTATIONS:
        return raster
    transpose, row_step, col_step = _ORIENTATIONS[orientation]

    def turned(plane: np.ndarray) -> np.ndarray:
        return (plane.swapaxes(0, 1) if transpose else plane)[::row_step, ::col_step]

    metadata = raster.metadata
    if transpose and metadata.resolution:
        metadata = replace(metadata, resolution=metadata.resolution[::-1])
    valid = None if raster.valid is None else turned(raster.valid)
    return replace(raster, samples=turned(raster.samples), valid=valid, metadata=metadata)
