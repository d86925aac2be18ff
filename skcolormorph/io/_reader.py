"""Choosing the decoder for a file, by its content."""

import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from ._raster.raster import Raster, apply_orientation, check_page, check_size
from ._refusal import Refusal, explaining_errors

MAX_PIXELS = 500_000_000
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_JPEG_2000_SIGNATURES = (b"\0\0\0\x0cjP", b"\xff\x4f\xff\x51")


def read_raster(path: str | os.PathLike[str], page: int | None = None, max_pixels: int | None = MAX_PIXELS) -> Raster:
    """Decode a file to upright samples, as it stores them."""
    source = Path(path).expanduser()
    with source.open("rb") as file, explaining_errors(path):
        head = file.read(6)
        file.seek(0)
        if not head:
            raise Refusal("the file is empty.")
        if head == b"\x93NUMPY":
            check_page(page or 0, 1)
            return Raster(_read_npy(source, max_pixels), "array", name=os.fspath(path))
        if head.startswith(TIFF_SIGNATURES):
            from ._formats.tiff.reader import read
        elif head.startswith(_JPEG_2000_SIGNATURES):
            from ._formats.jpeg2000 import read
        else:
            from ._formats.pillow import read
        raster = read(file, page, max_pixels)
        raster.name = os.fspath(path)
        return apply_orientation(raster, raster.orientation)


def read_with_axes(path: str | os.PathLike[str], max_pixels: int | None = MAX_PIXELS, as_depth: bool = False) -> Raster:
    """`read_raster`, but a stack keeps its own axes."""
    stack = None
    with Path(path).expanduser().open("rb") as file, explaining_errors(path):
        if file.read(4).startswith(TIFF_SIGNATURES):
            from ._formats.tiff.reader import read_stack

            file.seek(0)
            stack = read_stack(file, max_pixels, as_depth)
    return replace(stack, name=os.fspath(path)) if stack else read_raster(path, None, max_pixels)


def _read_npy(path: Path, max_pixels: int | None) -> np.ndarray:
    with path.open("rb") as file:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if len(shape) < 2 or dtype.kind not in "buif":
        raise Refusal(f"it holds {dtype} of shape {shape}, not numbers in rows and columns.")
    check_size(shape[0], shape[1], math.prod(shape[2:]), max_pixels)
    return np.require(np.load(path, allow_pickle=False), dtype.newbyteorder("="), "C")
