"""What a file says about its pixels, beyond their colors."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

Chunk = tuple[bytes, bytes]  # The name and the data of a PNG chunk.


class Tag(NamedTuple):
    """A TIFF tag, as tifffile writes it."""

    code: int
    dtype: int
    length: int
    value: Any
    writeonce: bool = True


@dataclass(frozen=True)
class Storage:
    """How a TIFF packs its samples, in tifffile's words. `planarconfig` is None for one sample to a pixel."""

    compression: int | str = "zlib"
    tile: tuple[int, int] | None = None
    planarconfig: str | None = None
    bigtiff: bool = False


@dataclass(frozen=True)
class Stack:
    """How a TIFF lays out its pages: `axes` in tifffile's letters, their `shape`, and ImageJ's or OME's `header`."""

    kind: Literal["imagej", "ome", "shaped", "generic"]
    axes: str
    shape: tuple[int, ...]
    header: Any = None

    @property
    def order(self) -> list[int]:
        """The axes as operators take them: time and the like, depth, rows, columns, and then channels."""
        return sorted(range(len(self.axes)), key=lambda axis: "ZYXCS".find(self.axes[axis]))

    def fold(self, pages: np.ndarray) -> np.ndarray:
        """The file's array with its axes in `order`, and one axis of channels."""
        moved = pages.reshape(self.shape).transpose(self.order)
        return moved.reshape(*moved.shape[: sum(axis not in "CS" for axis in self.axes)], -1)

    def unfold(self, samples: np.ndarray) -> np.ndarray:
        """Undo `fold`."""
        return samples.reshape([self.shape[axis] for axis in self.order]).transpose(np.argsort(self.order))


@dataclass(frozen=True)
class Metadata:
    """The facts that a result inherits from its source.

    `resolution` is in pixels per `unit` (TIFF's: 1 none, 2 inch, 3 centimeter), across and down. `position` is a
    GeoTIFF's tags, `nodata` and `gdal` the text of GDAL's, and `meanings` names each band: "red", "alpha" or "".
    `chunks` are a PNG's text and gamma. `color_table` has a 16-bit color for each value of a gray file; unlike a
    palette, it only says how to show the numbers. `lost` names what the file has and no result can keep.
    """

    resolution: tuple[float, float] | None = None
    unit: int = 2
    exif: bytes | None = None
    chunks: tuple[Chunk, ...] = ()
    position: tuple[Tag, ...] = ()
    nodata: str | None = None
    gdal: str | None = None
    meanings: tuple[str, ...] = ()
    color_table: np.ndarray | None = None
    stack: Stack | None = None
    storage: Storage | None = None
    lost: tuple[str, ...] = ()

    @property
    def dpi(self) -> tuple[float, float] | None:
        """The resolution in pixels per inch, if it has a unit."""
        if self.resolution is None or self.unit not in (2, 3):
            return None
        across, down = (each * (2.54 if self.unit == 3 else 1) for each in self.resolution)
        return across, down

    @property
    def is_scene(self) -> bool:
        """Whether this is a map or a remote image, whose samples are measurements and whose alpha is a mask."""
        return bool(self.position or self.gdal) or self.nodata is not None

    def nodata_color(self, samples: np.ndarray) -> np.ndarray | None:
        """GDAL's NODATA_VALUES: one value for each band, which mark a missing pixel only if it has them all."""
        found = re.search(r'name="NODATA_VALUES"[^>]*>([^<]*)<', self.gdal or "")
        values = [Metadata(nodata=text).nodata_as(samples.dtype) for text in (found[1].split() if found else ())]
        return np.array(values) if len(values) == samples.shape[-1] and None not in values else None

    def nodata_as(self, dtype: np.dtype) -> Any:
        """The sample that marks a missing value, or None if the type has no such sample."""
        try:
            value = float((self.nodata or "").replace(",", "."))
        except ValueError:
            return None
        if dtype.kind == "f":
            # Nodata is often the type's least value, which rounding in the text may have put out of range.
            top = float(np.finfo(dtype).max)
            return dtype.type(min(max(value, -top), top) if math.isfinite(value) else value)
        if dtype.kind not in "iu" or not value.is_integer():
            return None
        whole = int(self.nodata) if self.nodata and self.nodata.lstrip("-").isdecimal() else int(value)
        return dtype.type(whole) if np.iinfo(dtype).min <= whole <= np.iinfo(dtype).max else None
