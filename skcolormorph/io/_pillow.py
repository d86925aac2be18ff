"""Decoding of every format but TIFF and NumPy's, with Pillow wherever it keeps the depth."""

import importlib
import logging
import re
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageFile, features

from ._raster import Model, Raster, check_page, check_size, rescale
from ._refusal import Refusal

# Signature, then module and class of the decoder. Choosing it here, not in `Image.open`,
# puts our pixel limit in place of Pillow's lower, process-wide one, and keeps files away
# from the plugins that run other programs.
_DECODERS = (
    (rb"\x89PNG", "PngImagePlugin", "PngImageFile"),
    (rb"\xff\xd8\xff", "JpegImagePlugin", "JpegImageFile"),
    (rb"BM.{12}[\x0c-\x7c]\0\0\0", "BmpImagePlugin", "BmpImageFile"),
    (rb"GIF8[79]a", "GifImagePlugin", "GifImageFile"),
    (rb"RIFF....WEBP", "WebPImagePlugin", "WebPImageFile"),
    (rb"P[1-6f]\s", "PpmImagePlugin", "PpmImageFile"),
    (rb"\x59\xa6\x6a\x95", "SunImagePlugin", "SunImageFile"),
    (rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", "Jpeg2KImagePlugin", "Jpeg2KImageFile"),
    (rb"....ftypavi[fs]", "AvifImagePlugin", "AvifImageFile"),
)
_PNG_DEPTH_OFFSET = 24

# libpng remarks on how imagecodecs calls it, for every interlaced file. The pixels are right.
logging.getLogger("imagecodecs").addFilter(lambda record: "Interlace handling" not in record.getMessage())


def read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    """Decode one frame of an open file."""
    try:
        return _read(file, page, max_pixels)
    except Image.DecompressionBombError:  # the GIF and WebP decoders apply Pillow's limit themselves
        raise Refusal(
            "it is past Pillow's pixel limit for this format. Raise PIL.Image.MAX_IMAGE_PIXELS, "
            "or convert it to PNG or TIFF."
        ) from None


def _read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    picture = _open(file)
    pages = getattr(picture, "n_frames", 1)
    check_size(picture.height, picture.width, 1, max_pixels)
    if page:
        check_page(page, pages)
        picture.seek(page)
    samples = _decode_deep(picture, file)
    if samples is None:
        samples = _decode(picture)
    channels = samples.shape[-1]
    model: Model = "cmyk" if picture.mode == "CMYK" else "gray" if channels < 3 else "rgb"
    return Raster(
        samples,
        model,
        alpha=model != "cmyk" and channels in (2, 4),
        profile=picture.info.get("icc_profile"),
        orientation=_orientation(picture),
        pages=pages,
    )


def _open(file: BinaryIO) -> ImageFile.ImageFile:
    head = file.read(32)
    file.seek(0)
    for signature, module, decoder in _DECODERS:
        if re.match(signature, head, re.DOTALL):
            if module == "AvifImagePlugin" and "avif" not in features.get_supported_modules():
                raise Refusal("this Pillow has no AVIF decoder. Upgrade Pillow, or convert the file to PNG.")
            return getattr(importlib.import_module(f"PIL.{module}"), decoder)(file)
    raise Refusal(
        "it is not an image in a known format. If it is a picture, convert it to PNG, JPEG, TIFF, BMP, GIF, "
        "WebP, AVIF, JPEG 2000, PNM, Sun raster or .npy."
    )


def _orientation(picture: Image.Image) -> int | None:
    try:
        return picture.getexif().get(ExifTags.Base.Orientation)
    except (SyntaxError, ValueError):  # damaged metadata does not spoil the pixels
        return None


def _decode(picture: Image.Image) -> np.ndarray:
    if picture.mode == "I":  # how Pillow holds a 16-bit PGM
        return np.atleast_3d(np.asarray(picture).astype(np.uint16))
    if picture.has_transparency_data and picture.mode not in ("LA", "RGBA"):
        picture = picture.convert("RGBA")
    elif picture.mode == "1":
        picture = picture.convert("L")
    elif picture.mode not in ("L", "LA", "RGB", "RGBA", "CMYK", "F"):
        picture = picture.convert("RGB")
    return np.atleast_3d(np.asarray(picture))


def _decode_deep(picture: ImageFile.ImageFile, file: BinaryIO) -> np.ndarray | None:
    """Decode what Pillow would cut to 8 bits or misread; return None for the rest."""
    if picture.format == "PNG":
        file.seek(_PNG_DEPTH_OFFSET)
        depth = file.read(1)[0]
        # Pillow scales gray of 2 and 4 bits, but not the level that is transparent.
        if depth == 16 or (depth < 8 and picture.mode == "L" and picture.has_transparency_data):
            from imagecodecs import apng_decode

            file.seek(0)
            return np.atleast_3d(apng_decode(file.read(), index=picture.tell()))
    elif picture.format == "JPEG2000" and picture.mode not in ("P", "PA"):
        from imagecodecs import jpeg2k_decode

        file.seek(0)
        return np.atleast_3d(jpeg2k_decode(file.read()))
    elif picture.format == "PPM" and picture.mode == "RGB":
        codec, _, offset, arguments = picture.tile[0]
        if isinstance(arguments, tuple) and codec != "raw" and arguments[-1] > 255:
            file.seek(offset)
            shape = (picture.height, picture.width, 3)
            if codec == "ppm_plain":
                values = np.array(re.sub(rb"#.*", b"", file.read()).split(), dtype=np.uint16)
            else:
                values = np.frombuffer(file.read(6 * picture.height * picture.width), ">u2")
            return rescale(values.reshape(shape), arguments[-1])
    return None
