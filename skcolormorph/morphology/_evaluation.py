"""Evaluating a local formula on an image in memory, on the lattice where that costs least."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._base import Pixels
from .._base.tiles import Box, Tiles
from .._order import ColorOrder, Ordered, arrange, arrange_by_census, arrange_by_keys, arrange_directly, keys_pay_off
from ._probe import Probe

Formula: TypeAlias = Callable[[Probe, Ordered], Ordered | np.ndarray]
"""Gives an ordered image, a float map, or new colors with their channels last."""

# A rank is half the size of a key, so ranking pays off with more passes or footprint cells than these.
_FEW_PASSES, _FEW_CELLS = 4, 1 << 19
_FEW_CELLS_AFTER_CENSUS = 50  # A census is most of the work of ranking.

_TILE, _ASPECT = 200_000, 3  # The keys of so many pixels stay in the cache, and long rows cost less.
# From so many bytes a pixel, copying colors into tiles and back costs more than the cache saves.
_WIDE_PIXEL, _WIDE_TILE = 48, 1 << 22


@dataclass(frozen=True)
class Evaluation:
    """A ``formula`` that looks ``passes`` footprints far. Every lattice gives the same result."""

    formula: Formula
    probe: Probe
    order: ColorOrder
    passes: int
    needs_ranks: bool
    gives_map: bool

    @property
    def reach(self) -> list[int]:
        return self.order.extend_reach([self.passes * length for length in self.probe.footprint.reach])

    def __call__(self, pixels: Pixels) -> np.ndarray:
        if self.order.selector:  # So that a pixel can take a color from across the border.
            return self._with_wrapped_border(self._on_best_lattice, pixels)
        return self._on_best_lattice(pixels)

    def _on_best_lattice(self, pixels: Pixels) -> np.ndarray:
        order, threads, cells = self.order, self.probe.threads, self.probe.footprint.mask.size
        if not self.needs_ranks and self.probe.layers is None and self.passes <= _FEW_PASSES and cells <= _FEW_CELLS:
            if image := arrange_directly(order, pixels):
                return self._on(image)
            if keys_pay_off(order, pixels):
                order.check(pixels.colors)
                return self._with_wrapped_border(self._by_tiles, Pixels(pixels.colors, pixels.valid))
            is_short = self.passes == 1 and cells <= _FEW_CELLS_AFTER_CENSUS and not self.gives_map
            if is_short and (image := arrange_by_census(order, pixels, threads)):
                return self._on(image)
        return self._on(arrange(order, [pixels], threads)[0])

    def _on(self, image: Ordered) -> np.ndarray:
        result = self.formula(self.probe, image)
        return result.colors(self.probe.threads) if isinstance(result, Ordered) else result

    def _by_tiles(self, pixels: Pixels) -> np.ndarray:
        """The result on keys, which are made for one tile at a time."""
        reach, threads = self.reach, self.probe.threads
        is_wide = pixels.n_channels * pixels.stored.itemsize >= _WIDE_PIXEL and not self.gives_map
        size = max(_WIDE_TILE if is_wide else _TILE, _ASPECT * (12 * max(reach)) ** len(reach))
        tiles = Tiles(pixels, max(reach), size=size, aspect=_ASPECT)  # Its margins must not outweigh a tile.
        threads_for_each = max(threads // math.prod(map(len, tiles.spans)), 1)
        each = replace(self, probe=replace(self.probe, threads=threads_for_each))

        def on_tile(tile: Pixels, inner: Box) -> np.ndarray:
            result = each._on(arrange_by_keys(self.order, tile, reach, threads_for_each))[inner]
            return result[..., None] if self.gives_map else result

        if self.gives_map:
            return tiles.map(on_tile, 1, np.float64, threads)[..., 0]
        return tiles.map(on_tile, pixels.n_channels, pixels.stored.dtype, threads)

    def _with_wrapped_border(self, function: Callable[[Pixels], np.ndarray], pixels: Pixels) -> np.ndarray:
        """Apply a function to the image, padded along its periodic axes."""
        if not any(self.probe.periodic):
            return function(pixels)
        margins = np.multiply(self.reach, self.probe.periodic)
        widths = [(margin, margin) for margin in margins]
        valid = None if pixels.valid is None else np.pad(pixels.valid, widths, "wrap")
        result = function(Pixels(np.pad(pixels.stored, [*widths, (0, 0)], "wrap"), valid))
        return result[tuple(map(slice, margins, margins + pixels.shape))].copy()
