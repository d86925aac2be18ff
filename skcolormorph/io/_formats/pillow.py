"""Decoding of every format except TIFF, JPEG 2000 and NumPy's: by Pillow, or imagecodecs where it would lose bits."""

import importlib
import logging
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageFile, PngImagePlugin, features

from .._raster.metadata import Chunk, Metadata
from .._raster.raster import Model, Raster, check_page, check_size, rescale
from .._refusal import Refusal
from .png import NUMBERS_CHUNK, inflate_chunk, join_chunks, split_chunks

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
    (rb"....ftyp(?:avi[fs]|mif1.{4,16}avif)", "AvifImagePlugin", "AvifImageFile"),
)
_NOT_READ = {
    "a HEIF": rb"....ftyp(?:he[iv]|m[is]f1)",
    "a JPEG XL": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a camera's raw": rb"....ftypcrx |FUJIFILMCCD|IIR[OS]|IIU\0",
    "an OpenEXR": rb"v/1\x01",
    "a Radiance": rb"#\?R",
    "a Photoshop": rb"8BPS",
    "a PAM": rb"P7\s",
    "a QOI": rb"qoif",
    "an icon": rb"\0\0\x01\0|icns",
    "a PDF": rb"%PDF",
    "a DICOM": rb".{128}DICM",
    "a FITS": rb"SIMPLE  =",
}
_COLOR_PFM = re.compile(rb"PF\s+(\d+)\s+(\d+)\s+(\S+)(?:\r\n|\s)")
_JPEG_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_JPEG_NOT_READ = {0xF7: "JPEG-LS", 0xDE: "hierarchical JPEG"}
_PNG_DEPTH_OFFSET = 24
_PNG_KEPT = (b"gAMA", b"cHRM", b"sRGB", b"cICP", b"tEXt", b"zTXt", b"iTXt")
_PNG_READ = (
    b"IHDR",
    b"PLTE",
    b"tRNS",
    b"IDAT",
    b"IEND",
    b"iCCP",
    b"pHYs",
    b"eXIf",
    b"acTL",
    b"fcTL",
    b"fdAT",
    NUMBERS_CHUNK,
)
_JPEG_READ = (b"JFIF\0", b"Exif\0", b"ICC_PROFILE\0", b"Adobe", b"http://ns.adobe.com/xap/1.0/\0", b"Photoshop 3.0\0")
_WEBP_READ = (b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP", b"EXIF", b"XMP ")
_USUAL_NAMES = {"xmp": "XMP", "photoshop": "IPTC", "comment": "comment"}
_PNG_EMBEDDED = (b"XML:com.adobe.xmp\0", b"Raw profile type")  # Either may hold an orientation.

# libpng remarks on how imagecodecs calls it, for every interlaced file. The pixels are right.
logging.getLogger("imagecodecs").addFilter(lambda record: "Interlace handling" not in record.getMessage())


def read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    """Decode one frame of an open file."""
    head = file.read(132)
    file.seek(0)
    if header := _COLOR_PFM.match(head):
        check_page(page or 0, 1)
        return _read_color_pfm(file, header, max_pixels)
    decoder = _find_decoder(head)
    try:
        return _read(decoder, file.read(), page, max_pixels)
    except Image.DecompressionBombError:  # the GIF and WebP decoders apply Pillow's limit themselves
        raise Refusal(
            "it is past Pillow's pixel limit for this format. Raise PIL.Image.MAX_IMAGE_PIXELS, "
            "or convert it to PNG or TIFF."
        ) from None


def _find_decoder(head: bytes) -> type[ImageFile.ImageFile]:
    for signature, module, decoder in _DECODERS:
        if re.match(signature, head, re.DOTALL):
            if module == "AvifImagePlugin" and "avif" not in features.get_supported_modules():
                raise Refusal("this Pillow has no AVIF decoder. Upgrade Pillow, or convert the file to PNG.")
            return getattr(importlib.import_module(f"PIL.{module}"), decoder)
    for kind, signature in _NOT_READ.items():
        if re.match(signature, head, re.DOTALL):
            raise Refusal(f"it is {kind} file, and that format is not supported. Convert it to PNG or TIFF.")
    raise Refusal(
        "it is not an image in a known format. If it is a picture, convert it to PNG, JPEG, TIFF, BMP, GIF, "
        "WebP, AVIF, JPEG 2000, PNM, Sun raster or .npy."
    )


def _read_color_pfm(file: BinaryIO, header: re.Match[bytes], max_pixels: int | None) -> Raster:
    cols, rows = int(header[1]), int(header[2])
    check_size(rows, cols, 3, max_pixels)
    file.seek(header.end())
    floats = np.frombuffer(file.read(12 * rows * cols), "<f4" if float(header[3]) < 0 else ">f4")
    return Raster(floats.reshape(rows, cols, 3)[::-1].astype(np.float32), "rgb")


def _read(decoder: type[ImageFile.ImageFile], content: bytes, page: int | None, max_pixels: int | None) -> Raster:
    chunks = split_chunks(content) if decoder.format == "PNG" else []
    picture = decoder(BytesIO(_acceptable_to_pillow(content, chunks)))
    pages = getattr(picture, "n_frames", 1)
    check_size(picture.height, picture.width, 1, max_pixels)
    if page:
        check_page(page, pages)
        picture.seek(page)
    stretched_from, unkept = _find_stored_white(picture, content), tuple(_find_unkept(picture, content, chunks))
    samples, palette = _decode_at_full_depth(picture, content), None
    if samples is None and picture.mode == "P":
        samples = np.atleast_3d(np.asarray(picture))
        palette = _palette(picture, int(samples.max()))
    elif samples is None:
        samples = _decode(picture)
    metadata = replace(_metadata(picture, chunks), lost=tuple(dict.fromkeys(unkept)))
    if palette is not None and (NUMBERS_CHUNK, b"") in chunks:
        metadata, palette = replace(metadata, color_table=palette[:, :3] * np.uint16(257)), None
    channels = (samples if palette is None else palette).shape[-1]
    model: Model = "cmyk" if picture.mode == "CMYK" else "gray" if channels < 3 else "rgb"
    return Raster(
        samples,
        model,
        alpha=model != "cmyk" and channels in (2, 4),
        profile=_profile(picture, content, chunks),
        orientation=_orientation(picture),
        pages=pages,
        palette=palette,
        stretched_from=stretched_from,
        lossy=picture.format in ("JPEG", "AVIF") or (picture.format == "WEBP" and b"VP8L" not in content),
        metadata=metadata,
    )


def _acceptable_to_pillow(content: bytes, chunks: list[Chunk]) -> bytes:
    """The file without the valid things that Pillow refuses: a PNG's large profile or text, and a JPEG's 12 bits."""
    small = [chunk for chunk in chunks if len(inflate_chunk(chunk)) < PngImagePlugin.MAX_TEXT_CHUNK]
    if len(small) < len(chunks):
        return join_chunks(small)
    if (position := _find_jpeg_depth(content)) and content[position] != 8:
        return content[:position] + b"\x08" + content[position + 1 :]
    return content


def _find_jpeg_depth(content: bytes) -> int | None:
    """Where a JPEG states its bits per sample. A kind of JPEG that no decoder here knows is refused."""
    position = 2
    while content.startswith(b"\xff\xd8") and position + 4 < len(content) and content[position] == 0xFF:
        if kind := _JPEG_NOT_READ.get(content[position + 1]):
            raise Refusal(f"it is a {kind} file, and that format is not supported. Convert it to PNG or TIFF.")
        if content[position + 1] in _JPEG_FRAMES:
            return position + 4
        position += 1 if content[position + 1] == 0xFF else 2 + int.from_bytes(content[position + 2 : position + 4])
    return None


def _profile(picture: Image.Image, content: bytes, chunks: list[Chunk]) -> bytes | None:
    if picture.format == "BMP" and content[14] >= 124 and content[70:74] == b"DEBM":  # embedded, in version 5
        start, size = struct.unpack_from("<II", content, 126)
        return content[14 + start : 14 + start + size]
    large = (inflate_chunk(chunk) for chunk in chunks if chunk[0] == b"iCCP")
    return picture.info.get("icc_profile") or next(large, None)


def _orientation(picture: Image.Image) -> int | None:
    try:
        return picture.getexif().get(ExifTags.Base.Orientation)
    except Exception:  # damaged metadata does not spoil the pixels
        return None


def _metadata(picture: Image.Image, chunks: list[Chunk]) -> Metadata:
    info = picture.info
    exif = info.get("exif")
    if not exif and "Raw profile type exif" in info and _orientation(picture):
        exif = picture.getexif().tobytes()
    # Pillow makes up 72 dpi for a JPEG whose EXIF has none.
    invented = picture.format == "JPEG" and not info.get("jfif_unit") and info.get("dpi") == (72, 72)
    across, down = map(float, info.get("dpi", (0, 0)))
    return Metadata(
        resolution=(across, down) if across > 0 and down > 0 and not invented else None,
        exif=exif.removeprefix(b"Exif\0\0") if isinstance(exif, bytes) and exif else None,
        chunks=tuple((name, data) for name, data in chunks if name in _PNG_KEPT and not data.startswith(_PNG_EMBEDDED)),
    )


def _find_stored_white(picture: ImageFile.ImageFile, content: bytes) -> int | None:
    """The greatest possible sample of a gray file, if Pillow stretches it."""
    if picture.format == "PNG" and picture.mode == "L" and content[_PNG_DEPTH_OFFSET] < 8:
        return 2 ** content[_PNG_DEPTH_OFFSET] - 1
    if picture.format == "PPM" and picture.mode in ("L", "I") and picture.tile[0][0] != "raw":
        white = picture.tile[0][3][-1]  # type: ignore[index]
        return None if white in (255, 65535) else int(white)
    return None


def _find_unkept(picture: ImageFile.ImageFile, content: bytes, chunks: list[Chunk]) -> Iterator[str]:
    """Name all that the file says and that `Metadata` has no place for."""
    info = picture.info
    if not chunks:  # Pillow puts a PNG's text here too, which is kept.
        yield from (name for key, name in _USUAL_NAMES.items() if info.get(key))
    for name, data in chunks:
        if data.startswith(b"Raw profile type") and not data.startswith(b"Raw profile type exif"):
            yield data.partition(b"\0")[0].decode("latin-1")
        elif data.startswith(b"XML:com.adobe.xmp\0"):
            yield "XMP"
        elif name not in (*_PNG_KEPT, *_PNG_READ, b"tIME"):  # A result outdates the time of the last change.
            yield f"chunk {name.decode('latin-1')}"
    if len(set(info.get("aspect", ()))) > 1 or (info.get("jfif_unit") == 0 and len(set(info["jfif_density"])) > 1):
        yield "the pixels' aspect ratio"
    for marker, data in getattr(picture, "applist", ()):
        if marker != "COM" and not data.startswith(_JPEG_READ):
            yield f"segment {marker} {''.join(re.findall('^[ -~]{3,40}', data[:40].decode('latin-1')))}".strip()
    if picture.format == "WEBP":
        start = 12
        while len(name := content[start : start + 4]) == 4:
            if name not in _WEBP_READ:
                yield f"chunk {name.decode('latin-1').strip()}"
            size = int.from_bytes(content[start + 4 : start + 8], "little")
            start += 8 + size + size % 2
    elif picture.format == "JPEG" and not content.rstrip(b"\0").endswith(b"\xff\xd9"):
        yield "what follows the picture"  # A motion photo's video, say.
    elif picture.format == "PPM" and b"#" in content[: picture.tile[0][2]]:
        yield "comment"
    elif picture.format == "AVIF" and re.search(rb"pixi\0{4}[\1\3][\x0a\x0c]", content[:4096]):
        yield "the depth past 8 bits"


def _palette(picture: Image.Image, greatest: int) -> np.ndarray:
    """The color of each index, with its alpha if any is transparent."""
    size = max(len(picture.getpalette() or ()) // 3, greatest + 1)
    probe = picture.crop((0, 0, size, 1))
    probe.frombytes(bytes(range(size)))
    return _decode(probe)[0]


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


def _decode_at_full_depth(picture: ImageFile.ImageFile, content: bytes) -> np.ndarray | None:
    """Decode what Pillow would cut to 8 bits or misread; return None for the rest."""
    if picture.format == "PNG":
        depth = content[_PNG_DEPTH_OFFSET]
        # Pillow scales gray of 2 and 4 bits, but not the level that is transparent.
        if depth == 16 or (depth < 8 and picture.mode == "L" and picture.has_transparency_data):
            from imagecodecs import apng_decode

            return np.atleast_3d(apng_decode(content, index=picture.tell()))
    elif (position := _find_jpeg_depth(content)) and content[position] != 8:
        from imagecodecs import jpeg8_decode

        if content.rfind(b"\xff\xd9") < content.rfind(b"\xff\xda"):  # the decoder would fill in gray
            raise EOFError("its last scan has no end")
        return rescale(np.atleast_3d(jpeg8_decode(content)), 2 ** content[position] - 1)
    elif picture.format == "PPM" and picture.mode == "RGB":
        codec, _, offset, arguments = picture.tile[0]
        if isinstance(arguments, tuple) and codec != "raw" and arguments[-1] > 255:
            shape = (picture.height, picture.width, 3)
            if codec == "ppm_plain":
                values = np.array(re.sub(rb"#.*", b"", content[offset:]).split(), dtype=np.uint16)
            else:
                values = np.frombuffer(content, ">u2", 3 * picture.height * picture.width, offset)
            return rescale(values.reshape(shape), arguments[-1])
    return None
