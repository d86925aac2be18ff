"""The formats that are written, and what each can hold."""

import os
import re
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .._raster.raster import Raster
from .png import NUMBERS_CHUNK, insert_chunks

_METERS_PER_INCH = 0.0254
_MAX_JPEG_EXIF_BYTES = 65527
_OTHER_GDAL_ITEM = re.compile(r'<Item (?![^>]*(role="|name="STATISTICS_|name="NODATA_VALUES"|"IMAGE_STRUCTURE"))')


def _write_npy(file: BinaryIO, raster: Raster) -> None:
    np.save(file, raster.samples, allow_pickle=False)


def _write_tiff(*arguments: Any) -> None:
    from .tiff.writer import write

    write(*arguments)


def _write_png(file: BinaryIO, raster: Raster) -> None:
    from imagecodecs import png_encode

    metadata = raster.metadata
    chunks = [chunk for chunk in metadata.chunks if not (raster.profile and chunk[0] == b"sRGB")]
    if raster.profile:
        chunks.append((b"iCCP", b"ICC profile\0\0" + zlib.compress(raster.profile)))
    if metadata.dpi:
        per_meter = (min(round(each / _METERS_PER_INCH), 2**31 - 1) for each in metadata.dpi)
        chunks.append((b"pHYs", struct.pack(">IIB", *per_meter, 1)))
    if metadata.exif:
        chunks.append((b"eXIf", metadata.exif))
    if raster.palette is not None:
        chunks.append((b"PLTE", raster.palette[:, :3].tobytes()))
        chunks += [(b"tRNS", raster.palette[:, 3].tobytes())] if raster.alpha else []
    elif metadata.color_table is not None:
        table = np.pad(metadata.color_table, [(0, 256 - len(metadata.color_table)), (0, 0)])
        chunks += [(b"PLTE", (table >> 8).astype(np.uint8).tobytes()), (NUMBERS_CHUNK, b"")]
    content = bytes(png_encode(raster.samples[..., 0] if raster.samples.shape[-1] == 1 else raster.samples))
    file.write(insert_chunks(content, chunks) if chunks else content)


def _write_pnm(file: BinaryIO, raster: Raster) -> None:
    image = raster.samples
    rows, cols, channels = image.shape
    header = f"P{5 if channels == 1 else 6} {cols} {rows} {np.iinfo(image.dtype).max}\n"
    file.write(header.encode() + image.astype(image.dtype.newbyteorder(">")).tobytes())


def _write_pillow(file: BinaryIO, raster: Raster, **options: Any) -> None:
    from PIL import Image

    samples, metadata = raster.samples, raster.metadata
    picture = Image.fromarray(samples[..., 0] if samples.shape[-1] == 1 else samples)
    if raster.palette is not None:
        picture.putpalette(raster.palette.tobytes())
    facts = {"icc_profile": raster.profile, "dpi": metadata.dpi, "exif": metadata.exif and b"Exif\0\0" + metadata.exif}
    options.update({name: value for name, value in facts.items() if value})
    picture.save(file, **options)


@dataclass(frozen=True)
class Format:
    """A file format: the samples that it can hold (None is anything), and the `facts` of metadata that it keeps."""

    name: str
    write: Callable[..., None]
    dtypes: tuple[str, ...] | None = None
    channels: tuple[int, ...] | None = None
    max_side: int | None = None
    facts: tuple[str, ...] = ()
    gray_alpha: bool = False
    lossy: bool = False

    def find_obstacle(self, raster: Raster) -> str | None:
        """Say why the format cannot hold a raster's samples, if it cannot."""
        image, stack = raster.samples, raster.metadata.stack
        if image.ndim < 3 or image.size == 0 or image.dtype.kind not in "buif":
            return f"an image is numbers in rows and columns, not {image.dtype} of shape {image.shape}."
        if image.ndim > 3 and self.name != "NumPy" and not (stack and self is TIFF):
            return f"{self.name} is not written from volumes. Use {'.tif or ' if stack else ''}.npy."
        channels = 4 if raster.model == "gray" and raster.alpha else image.shape[-1]
        if self.channels and channels not in self.channels:
            if channels in (1, 3, 4):
                what = {1: "a single channel", 3: "color", 4: "alpha"}[channels]
                return f"{self.name} cannot hold {what}. Use .png or .tif."
            return f"{self.name} cannot hold {channels} bands. Use .tif or .npy."
        if self.dtypes and image.dtype.name not in self.dtypes:
            others = ".png or .tif" if image.dtype == np.uint16 else ".tif or .npy"
            return f"{self.name} cannot hold {image.dtype} samples. Use {others}{self._conversion_for(image)}."
        if self.max_side and max(image.shape[:2]) > self.max_side:
            return f"{self.name} cannot hold a side of more than {self.max_side} pixels. Use .tif."
        return None

    def _conversion_for(self, image: np.ndarray) -> str:
        """The end of a sentence that offers a conversion, if one is sure to keep what the numbers mean."""
        low, high = image.min(), image.max()
        if (image.dtype.kind == "f" and low >= 0 and high <= 1) or (image.dtype == np.uint16 and image.shape[-1] > 1):
            return ", or reduce the image to 8 bits first (skimage.util.img_as_ubyte)"
        if image.dtype.kind in "iu" and low >= 0 and high < 2**16 and "uint16" in (self.dtypes or ()):
            return ", or convert it with astype(np.uint16)"
        return ""

    def find_losses(self, raster: Raster) -> list[str]:
        """Name the facts about a raster that the format cannot hold."""
        metadata, palette, stack = raster.metadata, raster.palette, raster.metadata.stack
        has_usual_bands = metadata.meanings in ((), ("",), ("", "alpha"), ("red", "green", "blue"), _RGBA)
        chunk_names = {name for name, _ in metadata.chunks}
        present = {
            "position": metadata.position,
            "nodata": metadata.nodata is not None or metadata.nodata_color(raster.samples) is not None,
            "mask": raster.valid is not None,
            "band meanings": not has_usual_bands or 'role="' in (metadata.gdal or "").replace('role="colorinterp"', ""),
            "GDAL's metadata": _OTHER_GDAL_ITEM.search(metadata.gdal or ""),
            "axes and pixel size": stack and stack.kind != "generic" and set(stack.header) != {"axes", "shape"},
            "palette": palette is not None,
            "color table": metadata.color_table is not None,
            "color profile": raster.profile,
            "dpi": metadata.dpi,
            "the pixels' aspect ratio": not metadata.dpi and len(set(metadata.resolution or ())) > 1,
            "EXIF": metadata.exif,
            "text": any(name.endswith(b"Xt") for name, _ in metadata.chunks),
            "gamma": chunk_names & {b"gAMA", b"cHRM", b"cICP"} and b"sRGB" not in chunk_names,
        }
        has_16_bit_palette = palette is not None and (palette.itemsize > 1 or raster.samples.itemsize > 1)
        beyond_format = {
            "mask": stack,
            "palette": (raster.alpha and self.name != "PNG") or (has_16_bit_palette and self is not TIFF),
            "color table": raster.samples.itemsize > 1 and self is not TIFF,
            "color profile": raster.model == "gray" and self.name == "WebP",
            "EXIF": self.name == "JPEG" and len(metadata.exif or b"") > _MAX_JPEG_EXIF_BYTES,
        }
        return [
            fact
            for fact, is_present in present.items()
            if is_present and (fact not in self.facts or beyond_format.get(fact))
        ]


_RGBA = ("red", "green", "blue", "alpha")
_8_BITS, _UP_TO_16_BITS = ("uint8",), ("uint8", "uint16")
_PHOTO_FACTS = ("color profile", "dpi", "EXIF")
_TABLES = ("palette", "color table")
_MEASUREMENT_FACTS = ("position", "nodata", "mask", "band meanings", "GDAL's metadata", "axes and pixel size")
TIFF = Format(
    "TIFF",
    _write_tiff,
    facts=(*_PHOTO_FACTS, *_MEASUREMENT_FACTS, *_TABLES, "the pixels' aspect ratio"),
    gray_alpha=True,
)
_JPEG = Format(
    "JPEG",
    partial(_write_pillow, format="JPEG", quality=95, subsampling=0),
    _8_BITS,
    (1, 3),
    65500,
    _PHOTO_FACTS,
    lossy=True,
)
_WEBP = partial(_write_pillow, format="WEBP", lossless=True, exact=True)
FORMATS = {
    ".png": Format(
        "PNG",
        _write_png,
        _UP_TO_16_BITS,
        (1, 3, 4),
        1_000_000,
        (*_PHOTO_FACTS, *_TABLES, "text", "gamma"),
        gray_alpha=True,
    ),
    ".tif": TIFF,
    ".tiff": TIFF,
    ".npy": Format("NumPy", _write_npy),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".webp": Format("WebP", _WEBP, _8_BITS, (1, 3, 4), 16383, ("color profile", "EXIF")),
    ".bmp": Format("BMP", partial(_write_pillow, format="BMP"), _8_BITS, (1, 3), facts=("palette", "dpi")),
    ".pgm": Format("PGM", _write_pnm, _UP_TO_16_BITS, (1,)),
    ".ppm": Format("PPM", _write_pnm, _UP_TO_16_BITS, (3,)),
}


def check_suffix(path: str | os.PathLike[str]) -> str:
    """Return the key of `path` in `FORMATS`."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"Expected the path of the file to write, not {type(path).__name__}. Give the path first.")
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise ValueError(f"Cannot write '{os.fspath(path)}': its name must end in one of {', '.join(FORMATS)}.")
    return suffix
