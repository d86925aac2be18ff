"""From an image to a description of each of its cells, which are small squares of pixels."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import ndimage

from ..._base import Pixels, load_sample
from ..._base.tiles import Box, Tiles
from ..._kernels.texture.blur import blur, blur_reach
from .._strokes.any_features import Describe, prepare_any
from .._strokes.features import MultiscaleFeatures, contrast_columns, prepare

CELL = 4  # A cell's side in pixels.
DEEPEST = 9  # From this many cells inward, the edge of a surface no longer shows.

_NARROW, _WIDE = 1, 2  # The smoothing of the two views, in cells.
_ROUNDING = 0.01  # What our own features can be on a plain surface, as roots of rounding errors.
_MARGIN = CELL * max(blur_reach(_WIDE), DEEPEST - 1)


class Cells(NamedTuple):
    """The cells of one tile, which lie at ``box`` among those of the image."""

    box: Box
    views: np.ndarray  # The features around each cell, narrowly and widely: (2, rows, cols, features).
    depth: np.ndarray  # 1 beside the border or a missing cell, 2 beside those, and so on. A missing cell has 0.
    whole: np.ndarray  # Whether a cell has all its pixels.


@dataclass(frozen=True, eq=False)
class Surface:
    """An image, whose cells are described tile by tile. Of our own features, it is known which are ``contrasts``."""

    tiles: Tiles
    describe: Describe
    contrasts: np.ndarray | None

    @classmethod
    def of(cls, image: Any, features: Any) -> Self:
        pixels = Pixels.read(image)
        if len(pixels.shape) != 2:
            raise ValueError(f"A surface is a 2-D image, not a volume of shape {pixels.shape}. Pass its slices.")
        if isinstance(features, MultiscaleFeatures):
            return cls(*prepare(features, image), contrast_columns(features))
        return cls(*prepare_any(features, load_sample(image), None), None)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and columns of cells."""
        return tuple(math.ceil(length / CELL) for length in self.tiles.pixels.shape)

    def cells(self, tile: Box) -> Cells:
        """The cells whose first pixel lies in a tile."""
        box = tuple(slice(math.ceil(side.start / CELL), math.ceil(side.stop / CELL)) for side in tile)
        outer = tuple(slice(max(CELL * side.start - _MARGIN, 0), CELL * side.stop + _MARGIN) for side in box)
        inner = tuple(
            slice(a.start - b.start // CELL, a.stop - b.start // CELL) for a, b in zip(box, outer, strict=True)
        )

        sums, counts = self._sums(*self.tiles.read(outer))
        means = evened = sums / np.maximum(counts, 1)[..., None]
        if self.contrasts is not None:
            means -= np.clip(means, -_ROUNDING, _ROUNDING)
            # A surface that has lost its texture differs little by the contrasts themselves, and much by their roots.
            evened = np.sqrt(means, out=means.copy(), where=self.contrasts)
        views = [_smooth(means, counts, _NARROW)[inner], _smooth(evened, counts, _WIDE)[inner]]
        depth = ndimage.distance_transform_cdt(np.pad(counts > 0, 1))[1:-1, 1:-1]
        return Cells(box, np.stack(views), np.minimum(depth[inner], DEEPEST).astype(np.uint8), counts[inner] == CELL**2)

    def _sums(self, pixels: Pixels, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's features, summed over its valid pixels, and the number of those."""
        features, valid = np.asarray(self.describe(pixels, box), np.float32), pixels.valid_map[box]
        planes = (
            plane if pixels.valid is None else np.where(valid, plane, 0) for plane in np.moveaxis(features, -1, 0)
        )
        sums = np.stack(list(map(_sum_cells, planes)), axis=-1)
        if not np.isfinite(sums).all():
            raise ValueError("`features` gave NaN or infinity at a valid pixel. Give features that are always numbers.")
        return sums, _sum_cells(valid.astype(np.float32))


class Distances(NamedTuple):
    """How far the cells of an image are from sound ones, for each view on a last axis. The rest is as in `Cells`."""

    values: np.ndarray
    depth: np.ndarray
    whole: np.ndarray

    @classmethod
    def over(
        cls, surface: Surface, cells_of: Callable[[Box], Cells], measure: Callable[[Cells], np.ndarray], **tiling: Any
    ) -> Self:
        """Measure the cells of each tile, and smooth the result a little."""
        values = np.empty((*surface.shape, 2), np.float32)
        depth, whole = np.empty(surface.shape, np.uint8), np.empty(surface.shape, bool)

        def fill(tile: Box) -> None:
            cells = cells_of(tile)
            values[cells.box], depth[cells.box], whole[cells.box] = measure(cells), cells.depth, cells.whole

        surface.tiles.visit(fill, **tiling)
        return cls(_smooth(values, depth > 0, _NARROW), depth, whole)

    def check_not_empty(self) -> None:
        if not self.depth.any():
            raise ValueError("Every pixel of an image is missing, so it is neither sound nor faulty. Leave it out.")


def _smooth(values: np.ndarray, weights: np.ndarray, sigma: float) -> np.ndarray:
    """The weighted means under a Gaussian, of values that have a last axis."""
    weights = weights.astype(np.float32)[..., None]
    return blur(values * weights, sigma, 2) / np.maximum(blur(weights, sigma, 2), np.float32(1e-30))


def _sum_cells(plane: np.ndarray) -> np.ndarray:
    for _ in range(2):  # Down the rows, and after transposing, along them.
        sums = plane[::CELL].copy(order="K")
        for start in range(1, CELL):
            part = plane[start::CELL]
            sums[: len(part)] += part
        plane = sums.T
    return plane
