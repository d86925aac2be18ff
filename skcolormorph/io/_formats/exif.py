"""EXIF blocks: a TIFF header and its directories, which other formats hold as one string of bytes."""

import struct
from typing import Any

from PIL import Image
from PIL.ExifTags import IFD, Base

# The tags of the first directory that say who made a picture, and not how it is stored.
_TEXT_NAMES = "DocumentName ImageDescription Make Model Software DateTime Artist HostComputer Copyright"
TEXT_TAGS = tuple(Base[name] for name in _TEXT_NAMES.split())
DESCRIPTION = Base.ImageDescription
DIRECTORIES = (IFD.Exif, IFD.GPSInfo)


def exif_for_result(exif: bytes) -> bytes | None:
    """A block without its orientation and thumbnail, which a result outdates; None if it is damaged.

    It is patched in place, since cameras' own notes hold offsets that rewriting it would break.
    """
    block, order = bytearray(exif), "<" if exif.startswith(b"II") else ">"
    try:
        (start,) = struct.unpack_from(f"{order}I", block, 4)
        (count,) = struct.unpack_from(f"{order}H", block, start)
        for at in range(start + 2, start + 2 + 12 * count, 12):
            if struct.unpack_from(f"{order}H", block, at) == (Base.Orientation,):
                struct.pack_into(f"{order}HIHH", block, at + 2, 3, 1, 1, 0)  # Type SHORT, count 1, value 1.
        struct.pack_into("I", block, start + 2 + 12 * count, 0)  # Unlink the thumbnail's directory.
        read_directories(load_exif(exif))
    except Exception:  # Pillow reports bad bytes by any type of exception
        return None
    return bytes(block)


def exif_from_tiff(page: Any) -> bytes | None:
    """An EXIF block with the texts and the camera's directories of one of tifffile's pages."""
    exif = Image.Exif()
    for code in TEXT_TAGS:
        describes_layout = code == DESCRIPTION and (page.is_imagej or page.is_ome or page.is_shaped)
        if isinstance(text := page.tags.valueof(code), str) and not describes_layout and text != "tifffile.py":
            exif[code] = page.tags[code].astuple()[3].rstrip(b"\0")
    try:
        if any(code in page.tags for code in DIRECTORIES):
            stored = Image.Exif()
            stored.bigtiff, stored.endian = page.parent.is_bigtiff, page.parent.byteorder
            stored.load_from_fp(page.parent.filehandle, page.offset)
            exif.update(read_directories(stored))
        return exif.tobytes().removeprefix(b"Exif\0\0") if exif else None
    except Exception:  # damaged metadata does not spoil the pixels
        return None


def load_exif(block: bytes | None) -> Image.Exif:
    """The tags of a block."""
    exif = Image.Exif()
    exif.load(block or b"")
    return exif


def read_directories(exif: Image.Exif) -> dict[int, dict[int, Any]]:
    """The camera's settings and the place, without the pointer to a further directory."""
    found = {int(code): dict(exif.get_ifd(code)) for code in DIRECTORIES}
    found[IFD.Exif].pop(IFD.Interop, None)
    return {code: tags for code, tags in found.items() if tags}
