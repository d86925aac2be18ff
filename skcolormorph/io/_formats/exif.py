"""EXIF blocks: a TIFF header and its directories, which other formats hold as one string of bytes."""

import struct
from contextlib import suppress
from typing import Any

from PIL import Image
from PIL.ExifTags import IFD, TAGS, Base

# The tags of the first directory that say who made a picture, and not how it is stored.
_TEXT_NAMES = "DocumentName ImageDescription Make Model Software DateTime Artist HostComputer Copyright"
TEXT_TAGS = tuple(Base[name] for name in _TEXT_NAMES.split())
_LAYOUT_TAGS = (256, 257, 258, 259, 262, 274, 277, 282, 283, 284, 296, 530, 531)
DESCRIPTION = Base.ImageDescription
DIRECTORIES = (IFD.Exif, IFD.GPSInfo)


def exif_for_result(exif: bytes, rows: int, cols: int) -> bytes | None:
    """A block that says the result's size, and has no orientation or thumbnail; None if it is damaged.

    It is patched in place, since cameras' own notes hold offsets that rewriting it would break.
    """
    block, order = bytearray(exif), "<" if exif.startswith(b"II") else ">"
    sizes = {Base.ImageWidth: cols, Base.ImageLength: rows, Base.ExifImageWidth: cols, Base.ExifImageHeight: rows}

    def patch_directory(start: int) -> int:
        """Returns the place of its link to the next directory."""
        (count,) = struct.unpack_from(f"{order}H", block, start)
        for at in range(start + 2, start + 2 + 12 * count, 12):
            code, _, _, value = struct.unpack_from(f"{order}HHII", block, at)
            if code == Base.Orientation:
                struct.pack_into(f"{order}HIHH", block, at + 2, 3, 1, 1, 0)  # Type SHORT, count 1, value 1.
            elif code in sizes:
                struct.pack_into(f"{order}HII", block, at + 2, 4, 1, sizes[code])  # Type LONG, count 1.
            elif code == IFD.Exif:
                patch_directory(value)
        return start + 2 + 12 * count

    try:
        link = patch_directory(*struct.unpack_from(f"{order}I", block, 4))
        struct.pack_into("I", block, link, 0)  # Unlink the thumbnail's directory.
        read_directories(load_exif(exif))
    except Exception:  # Pillow reports bad bytes by any type of exception
        return None
    return bytes(block)


def find_exif_losses(block: bytes, in_tiff: bool) -> list[str]:
    """Name what a result lacks of a sound block. Of its first directory, a TIFF takes only the texts."""
    exif = load_exif(block)
    others = sorted(set(exif) - {*TEXT_TAGS, *DIRECTORIES, *_LAYOUT_TAGS}) if in_tiff else []
    lost = [f"EXIF tag {TAGS.get(code, code)}" for code in others]
    with suppress(Exception):  # A damaged thumbnail is none.
        lost += ["EXIF thumbnail"] if exif.get_ifd(IFD.IFD1) else []
    return lost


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
