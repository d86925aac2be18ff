"""Decoding of JPEG 2000: its samples by imagecodecs, and the boxes that say what they mean."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import BinaryIO

import numpy as np
from imagecodecs import Jpeg2kError, jpeg2k_decode
from tifffile import TiffFile

from .._raster.metadata import Metadata
from .._raster.raster import Model, Raster, check_page, check_size, note_loss
from .._refusal import Refusal
from .tiff.tags import read_metadata

_CODESTREAM = b"\xff\x4f\xff\x51"
_CMYK, _SRGB, _GRAY = 12, 16, 17  # The color spaces whose samples need no conversion by the decoder.
# A box of the kind "uuid" goes by the identifier at its start.
_GEOTIFF, _XMP = bytes.fromhex("b14bf8bd083d4b43a5ae8cd7d5a6ce03"), bytes.fromhex("be7acfcb97a942e89c71999491e3afac")
_READ = (b"jP  ", b"ftyp", b"rreq", b"jp2c", b"ihdr", b"bpcc", b"colr", b"pclr", b"cmap", b"cdef", b"resc", _GEOTIFF)
_USUAL_NAMES = {_XMP: "XMP", b"JpgTiffExif->JP2": "EXIF", b"xml ": "XML metadata", b"resd": "display resolution"}


def read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    """Decode an open JP2 file, or a bare codestream."""
    check_page(page or 0, 1)
    content = file.read()
    is_bare = content.startswith(_CODESTREAM)
    all_boxes = [(b"jp2c", content)] if is_bare else list(_split_boxes(content))
    boxes = dict(reversed(all_boxes))  # The first of a kind counts.
    if b"jp2c" not in boxes:
        raise EOFError("it has no pixels")
    right, bottom, left, top, count = struct.unpack_from(">4I16xH", boxes[b"jp2c"], 8)
    check_size(bottom - top, right - left, count, max_pixels)
    formats = list(struct.iter_unpack("3B", boxes[b"jp2c"][42 : 42 + 3 * count]))  # Depth, and steps across and down.

    color = boxes.get(b"colr", b"\0")
    space, profile = int.from_bytes(color[3:7]) if color[0] == 1 else None, color[3:] if color[0] in (2, 3) else None
    # Given the whole file, the decoder would apply a profile, and round even under sRGB's own.
    is_plain = space in (None, _CMYK, _SRGB, _GRAY)
    try:
        samples = np.atleast_3d(jpeg2k_decode(boxes[b"jp2c"] if is_plain else content))
    except (Jpeg2kError, NotImplementedError):
        if len(set(formats)) == 1:
            raise
        raise Refusal("JPEG 2000 whose bands differ in size or depth is not supported. Convert it to TIFF.") from None

    palette = _read_palette(boxes[b"pclr"]) if b"pclr" in boxes and is_plain else None
    if palette is not None and (count > 1 or palette.shape[1] not in (3, 4)):
        samples, palette = np.dstack([palette[samples[..., 0]], samples[..., 1:]]), None
    channels = (samples if palette is None else palette).shape[-1]
    # Each definition is a channel, its kind (0 for a color, 1 or 2 for opacity), and which color it is.
    definitions = sorted(struct.iter_unpack(">3H", boxes.get(b"cdef", b"")[2:]), key=lambda each: each[1:])
    if is_plain and palette is None and sorted(order := [each[0] for each in definitions]) == list(range(channels)):
        samples = samples[..., order]
    alpha = channels in (2, 4) and (is_bare or palette is not None or any(each[1] in (1, 2) for each in definitions))
    model: Model = "gray" if channels - alpha == 1 else "rgb" if channels - alpha == 3 else "bands"
    if channels == 4 and not alpha:
        model = "cmyk" if space == _CMYK or (profile or b"")[16:20] == b"CMYK" else "bands" if space == _GRAY else "rgb"

    metadata = _read_metadata(boxes, [name for name, _ in all_boxes])
    if model in ("rgb", "bands") and channels > 3 and not alpha:
        colors = ("red", "green", "blue") if model == "rgb" else ()
        metadata = replace(metadata, meanings=colors + ("",) * (channels - len(colors)))
    raster = Raster(samples, model, alpha=alpha, palette=palette, metadata=metadata)
    if profile and palette is None and formats[0][0] + 1 not in (8, 16):  # Such samples keep their own range.
        return note_loss(raster, "color profile")
    return replace(raster, profile=profile)


def _split_boxes(content: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind and the content of each box, with those of the header in its place."""
    start = 0
    while start + 8 <= len(content):
        size, kind = struct.unpack_from(">I4s", content, start)
        skip = 16 if size == 1 else 8
        size = int.from_bytes(content[start + 8 : start + 16]) if size == 1 else size or len(content) - start
        inside = content[start + skip : start + size]
        if kind in (b"jp2h", b"res "):
            yield from _split_boxes(inside)
        else:
            yield (inside[:16], inside[16:]) if kind == b"uuid" else (kind, inside)
        start += max(size, 8)


def _read_palette(box: bytes) -> np.ndarray:
    entries, channels, depth = struct.unpack_from(">HBB", box)
    stored = np.frombuffer(box, "u1" if depth < 8 else ">u2", entries * channels, 3 + channels)
    return stored.reshape(entries, channels).astype(stored.dtype.newbyteorder("="))


def _read_metadata(boxes: dict[bytes, bytes], kinds: list[bytes]) -> Metadata:
    """The position and the resolution, and the names of all other boxes."""
    metadata = Metadata()
    if _GEOTIFF in boxes:
        try:
            with TiffFile(BytesIO(boxes[_GEOTIFF])) as tiff:
                metadata = Metadata(position=read_metadata(tiff.pages[0]).position)
        except Exception:  # damaged metadata does not spoil the pixels
            metadata = Metadata(lost=("position (it is damaged)",))
    if len(box := boxes.get(b"resc", b"")) == 10 and all((numbers := struct.unpack(">4H2b", box))[:4]):
        down, across = (numbers[2 * axis] / numbers[2 * axis + 1] * 10.0 ** numbers[4 + axis] for axis in (0, 1))
        metadata = replace(metadata, resolution=(across / 100, down / 100), unit=3)  # The box counts by the meter.
    lost = ["other pages"] * (kinds.count(b"jp2c") > 1)
    for kind in (kind for kind in dict.fromkeys(kinds) if kind not in _READ):
        if kind == b"asoc" and b"gml.data" in boxes[kind][:32]:
            lost += [] if metadata.position else ["position (in GML)"]
        else:
            name = kind.decode("latin-1").strip() if len(kind) == 4 else kind.hex()
            lost.append(_USUAL_NAMES.get(kind, f"box {name}"))
    return replace(metadata, lost=(*metadata.lost, *lost))
