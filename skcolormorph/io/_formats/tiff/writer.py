"""Encoding of TIFF, with tifffile."""

import math
import os
import struct
import zlib
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO

import numpy as np
from PIL.TiffImagePlugin import ImageFileDirectory_v2
from tifffile import DATATYPE, FILETYPE, PHOTOMETRIC, TiffWriter

from ..._raster.headers import without_statistics, writer_arguments
from ..._raster.metadata import Storage, Tag
from ..._raster.raster import Raster, apply_orientation
from ..exif import DESCRIPTION, TEXT_TAGS, load_exif, read_directories
from .tags import COLOR_MAP, GDAL_METADATA, GDAL_NODATA

TILE = 256
_MAX_CLASSIC_BYTES = 2**32 - 2**28  # A TIFF that is no BigTIFF holds 4 GiB, and compression may enlarge the samples.
_ORIENTATION, _RESOLUTION = 274, (282, 283, 296)
_UNDONE_BY = {6: 8, 8: 6}  # The other orientations undo themselves.


def write(file: BinaryIO, raster: Raster, later_parts: Iterable[Raster] = (), total_rows: int | None = None) -> None:
    """Write a raster, or an image in parts as for `write_raster`. All but the last have a multiple of `TILE` rows."""
    metadata, stack = raster.metadata, raster.metadata.stack
    tags = list(_tags(raster))
    if metadata.position and raster.orientation not in (None, 1):  # The position is that of the stored rows.
        tags.append(Tag(_ORIENTATION, DATATYPE.SHORT, 1, int(raster.orientation or 1)))
        raster = apply_orientation(raster, _UNDONE_BY.get(raster.orientation or 1, raster.orientation))
    samples, storage = raster.samples, metadata.storage or Storage()
    channels, masks = samples.shape[-1], list[tuple[bytes, tuple[int, ...]]]()

    def samples_saving_masks(parts: Iterable[Raster]) -> Iterator[np.ndarray]:
        for part in parts:
            if part.valid is not None:
                masks.append((zlib.compress(np.packbits(part.valid).tobytes(), 1), part.valid.shape))
            yield part.samples

    options = _pixel_options(raster)
    options |= {"metadata": None, "compression": storage.compression, "tile": storage.tile}
    if stack:
        options |= writer_arguments(stack, samples.dtype, total_rows or samples.shape[-3])
    data: Any
    if total_rows is not None:
        shape = (total_rows, *samples.shape[1:]) if channels > 1 else (total_rows, samples.shape[1])
        data = _cut_into_tiles(samples_saving_masks(chain([raster], later_parts)))
        options |= {"tile": (TILE, TILE), "planarconfig": "contig" if channels > 1 else None, "buffersize": 2**25}
    else:
        [data] = samples_saving_masks([raster])
        if stack:
            data, options["planarconfig"] = stack.unfold(data), storage.planarconfig
        elif channels > 1:
            options["planarconfig"] = storage.planarconfig or "contig"
            data = np.moveaxis(data, -1, 0) if storage.planarconfig == "separate" else data
        else:
            data = data[..., 0]
        shape = data.shape

    directories = read_directories(load_exif(metadata.exif))
    big = math.prod(shape) * samples.itemsize > _MAX_CLASSIC_BYTES or storage.bigtiff
    # tifffile refuses the tags that point to EXIF's directories. Each is written one number lower, and then patched.
    tags += [Tag(code - 1, DATATYPE.LONG8 if big else DATATYPE.LONG, 1, 0) for code in directories]
    imagej = stack is not None and stack.kind == "imagej"
    with TiffWriter(file, bigtiff=big, byteorder="<", imagej=imagej, ome=False) as tiff:
        tiff.write(data, shape=shape, dtype=samples.dtype, extratags=tags, software=False, **options)
        if masks and not stack:
            _write_mask(tiff, masks)
    # tifffile makes up a resolution, which GDAL would show among a scene's metadata.
    _patch(file, big, _RESOLUTION if metadata.is_scene and not metadata.resolution else (), directories)


def _pixel_options(raster: Raster) -> dict[str, Any]:
    """How the samples are to be shown."""
    metadata, samples = raster.metadata, raster.samples
    options: dict[str, Any] = {"photometric": "miniswhite" if raster.inverted else "minisblack"}
    if raster.palette is not None:
        colormap = np.zeros((3, 256**samples.itemsize), np.uint16)
        colormap[:, : len(raster.palette)] = raster.palette.T * np.uint16(257 if raster.palette.itemsize == 1 else 1)
        options = {"photometric": "palette", "colormap": colormap}
    elif raster.model == "rgb":
        options = {"photometric": "rgb"}
    extra = range(3 if options["photometric"] == "rgb" else 1, samples.shape[-1])
    if extra and not metadata.stack:
        options["extrasamples"] = ["unassalpha" if band == raster.alpha_band else "unspecified" for band in extra]
    if metadata.resolution:
        options |= {"resolution": metadata.resolution, "resolutionunit": metadata.unit}
    return options | {"iccprofile": raster.profile}


def _tags(raster: Raster) -> Iterator[Tag]:
    metadata = raster.metadata
    yield from metadata.position
    if (table := metadata.color_table) is not None:
        entries = np.pad(table, [(0, 256**raster.samples.itemsize - len(table)), (0, 0)]).T.ravel()
        yield Tag(COLOR_MAP, DATATYPE.SHORT, len(entries), entries.tolist())
    exif = load_exif(metadata.exif)
    texts = {int(code): exif.get(code) for code in TEXT_TAGS}
    if metadata.stack and metadata.stack.kind != "generic":
        del texts[DESCRIPTION]
    texts |= {GDAL_METADATA: metadata.gdal and without_statistics(metadata.gdal), GDAL_NODATA: metadata.nodata}
    # Latin-1 gives back the bytes that were read, whatever their encoding.
    yield from (
        Tag(code, DATATYPE.ASCII, 0, text.encode("latin-1")) for code, text in texts.items() if isinstance(text, str)
    )


def _cut_into_tiles(parts: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    for part in parts:
        for top in range(0, part.shape[0], TILE):
            for left in range(0, part.shape[1], TILE):
                yield part[top : top + TILE, left : left + TILE].copy()


def _write_mask(tiff: TiffWriter, packed: list[tuple[bytes, tuple[int, ...]]]) -> None:
    parts = (
        np.unpackbits(np.frombuffer(zlib.decompress(bits), np.uint8), count=math.prod(shape)).reshape(shape)
        for bits, shape in packed
    )
    # tifffile does not compress single bits itself.
    padded = (np.pad(tile, [(0, TILE - side) for side in tile.shape]) for tile in _cut_into_tiles(parts))
    tiff.write(
        (zlib.compress(np.packbits(tile).tobytes()) for tile in padded),
        shape=(sum(shape[0] for _, shape in packed), packed[0][1][1]),
        dtype=bool,
        photometric=PHOTOMETRIC.MASK,
        subfiletype=FILETYPE.MASK,
        tile=(TILE, TILE),
        compression="zlib",
        metadata=None,
        software=False,
    )


def _patch(file: BinaryIO, big: bool, unwanted: Collection[int], directories: dict[int, dict[int, Any]]) -> None:
    """Take tags out of a finished file's first page, and point its stand-ins at EXIF's directories."""
    number, entry, link = (struct.Struct(each) for each in (("<Q", "<HHQQ", "<Q") if big else ("<H", "<HHII", "<I")))
    file.seek(0)
    header = file.read(2 * link.size)
    first = file.seek(*link.unpack(header[link.size :]))
    (count,) = number.unpack(file.read(number.size))
    entries = [list(each) for each in entry.iter_unpack(file.read(count * entry.size)) if each[0] not in unwanted]
    following = file.read(link.size)
    for each in entries:
        if (code := each[0] + 1) in directories:
            directory = ImageFileDirectory_v2(header, group=code)
            directory.update(directories[code])
            end = file.seek(0, os.SEEK_END)
            each[0], each[3] = code, end + file.write(b"\0" * (end % 2))
            file.write(directory.tobytes(each[3]))
    file.seek(first)
    file.write(number.pack(len(entries)) + b"".join(entry.pack(*each) for each in entries) + following)
