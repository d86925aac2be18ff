"""A TIFF that is too large for memory, as Dask arrays that decode its tiles or strips when they are needed."""

import os
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np

from ._formats.tiff.reader import find_mask, find_pages, find_stack, interpret, open_tiff, read_stack_metadata
from ._formats.tiff.tags import read_metadata
from ._formats.tiff.windows import WindowReader
from ._formats.tiff.writer import TILE
from ._raster.raster import Raster
from ._reader import TIFF_SIGNATURES
from ._refusal import explaining_errors
from ._sidecars import find_mask_file

LARGE = 2**26  # Bytes of samples; an operator takes up to some tens of times as much.
_BLOCK = 2**22  # The samples in one chunk.


def open_large(path: Path) -> Raster | None:
    """A raster of Dask arrays, if Dask is installed and the file is one large, upright plane in small pieces."""
    with path.open("rb") as file, explaining_errors(path):
        if not file.read(4).startswith(TIFF_SIGNATURES) or find_spec("dask") is None:
            return None
        file.seek(0)
        with open_tiff(file) as tiff:
            pages = find_pages(tiff)
            page = pages[0]
            is_upright_plane = page.imagedepth == 1 and page.tags.valueof("Orientation", 1) == 1
            has_small_pieces = page.is_final or page.nbytes / len(page.dataoffsets) <= LARGE
            if page.nbytes <= LARGE or not (is_upright_plane and has_small_pieces) or find_mask_file(path):
                return None
            stack = find_stack(tiff, pages, as_depth=False)
            if stack and stack.axes not in ("YX", "YXS"):
                return None
            mask = find_mask(tiff, page) if len(pages) == 1 and not stack else None
            one_pixel = interpret(page, np.zeros((1, 1, page.samplesperpixel), page.dtype))
            tile_row_bytes = TILE * page.nbytes // page.imagelength
            rows = TILE * int(np.clip(LARGE // tile_row_bytes, 1, 4))
            cols = TILE * max(_BLOCK // (rows * TILE * page.samplesperpixel), 1)
            stored = _as_dask(path, page, rows, cols)
            chunks = (*stored.chunks[:2], one_pixel.samples.shape[-1:])
            return replace(
                one_pixel,
                samples=stored.map_blocks(
                    partial(_samples, page), meta=one_pixel.samples[:0], chunks=chunks, name=uuid4().hex
                ),
                valid=None if mask is None else _as_dask(path, mask, rows, cols).all(axis=-1),
                pages=1 if stack else len(pages),
                metadata=read_stack_metadata(tiff, pages, stack) if stack else read_metadata(page),
                name=os.fspath(path),
            )


def _samples(page: Any, block: np.ndarray) -> np.ndarray:
    return interpret(page, block).samples


def _as_dask(path: Path, page: Any, rows: int, cols: int) -> Any:
    import dask.array as da

    shape = (page.imagelength, page.imagewidth, page.samplesperpixel)
    # A strip is decoded whole, and so it is read once and then cut.
    chunks = da.core.normalize_chunks((rows, cols if page.is_tiled else -1, -1), shape)
    read = partial(_read_block, path, WindowReader(page))
    blocks = da.map_blocks(read, chunks=chunks, meta=np.empty((0, 0, 0), page.dtype), name=uuid4().hex)
    return blocks.rechunk((rows, cols, -1))


def _read_block(path: Path, reader: WindowReader, block_info: Any = None) -> np.ndarray:
    rows, cols, _ = block_info[None]["array-location"]
    with path.open("rb") as file, explaining_errors(path):
        return reader.read(file, rows, cols)
