"""Any window of a TIFF page, from the tiles or strips that it touches."""

import math
from itertools import product
from typing import Any, BinaryIO

import numpy as np
from tifffile import COMPRESSION, TIFF

from ..._raster.metadata import Metadata
from ..._refusal import Refusal
from .tags import GDAL_NODATA


class WindowReader:
    """The samples of one of tifffile's pages, which may be read after its file is closed, and on many threads.

    tifffile gives 0 for a value that LERC masks, and for a tile that a sparse file leaves out if it cannot parse
    the nodata value. Both are missing, and this reader gives NaN or the nodata value for them.
    """

    def __init__(self, page: Any) -> None:
        check_decoder(page)
        self.page, self.decode = page, page.decode
        self.fill_value = Metadata(nodata=page.tags.valueof(GDAL_NODATA)).nodata_as(page.dtype) or 0
        self.has_masks = page.compression == COMPRESSION.LERC and page.dtype.kind == "f"

    def read(self, file: BinaryIO, rows: tuple[int, int], cols: tuple[int, int]) -> np.ndarray:
        """The (rows, cols, samples) from each start to each stop."""
        page, (top, bottom), (left, right) = self.page, rows, cols
        planes, _, length, width, interleaved = page.shaped
        if page.is_final and 0 not in page.databytecounts:  # neither compressed nor tiled, and perhaps one strip
            stored = page.dtype.newbyteorder(page.parent.byteorder)
            whole = np.memmap(file, stored, "r", page.dataoffsets[0], (planes, length, width, interleaved))
            window = np.array(whole[:, top:bottom, left:right], page.dtype)
        else:
            window = np.full((planes, bottom - top, right - left, interleaved), self.fill_value, page.dtype)
            tile_rows, tile_cols = (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
            grid = planes, math.ceil(length / tile_rows), math.ceil(width / tile_cols)
            spans = (
                range(planes),
                range(top // tile_rows, math.ceil(bottom / tile_rows)),
                range(left // tile_cols, math.ceil(right / tile_cols)),
            )
            for plane, down, across in product(*spans):
                index = int(np.ravel_multi_index((plane, down, across), grid))
                file.seek(page.dataoffsets[index])
                if content := file.read(page.databytecounts[index]):
                    y, x = down * tile_rows - top, across * tile_cols - left
                    piece = self._tile(content, index)[max(-y, 0) : bottom - top - y, max(-x, 0) : right - left - x]
                    window[plane, max(y, 0) : y + tile_rows, max(x, 0) : x + tile_cols] = piece
        return np.moveaxis(window, 0, 2).reshape(bottom - top, right - left, -1)

    def _tile(self, content: bytes, index: int) -> np.ndarray:
        tile = self.decode(content, index, jpegtables=self.page.jpegtables, jpegheader=self.page.jpegheader)[0][0]
        if self.has_masks:
            from imagecodecs import lerc_decode

            values, masks = lerc_decode(content, masks=True)
            if masks is not None and masks.ndim == 3:  # Bands with masks of their own are stored as planes.
                return np.moveaxis(np.where(masks, values, np.nan), 0, -1)
            if masks is not None:
                return np.where(masks[..., None], tile, np.nan)
        return tile


def check_decoder(page: Any) -> None:
    """Refuse a page whose compression cannot be undone."""
    if page.compression not in TIFF.DECOMPRESSORS:
        kind = getattr(page.compression, "name", page.compression)
        raise Refusal(f"its compression ({kind}) is not supported. Save it with LZW or Deflate.")
