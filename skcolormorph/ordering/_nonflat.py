"""Non-flat operators under a total order.

A structuring value acts on the palette, not on the pixels. Its results are ranked, and the cells that hold
that value are then a flat footprint. So the flat kernels serve every algebra, and no algebra has to be
monotone for the result to be exact.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._kernels import flat
from .._kernels.labels import relabel
from ..color._encoding import full_scale
from ..quantale import Quantale
from ._lattice import Lattice, Layers, Palette, Which


@dataclass(eq=False)
class MovedPalette(Palette):
    """Unclipped ``elements`` of the ordering's algebra, each with the color that it came from."""

    elements: np.ndarray
    moved: np.ndarray  # Where False, the source is still the exact color.

    @property
    def quantale(self) -> Quantale:
        return self.ordering._quantale(self.space)

    def nonflat_extremum(
        self, planes: np.ndarray, layers: Layers, greatest: bool, threads: int
    ) -> tuple[np.ndarray, Lattice]:
        blank = flat.neutral(np.dtype(np.int32), greatest)
        pick = np.maximum if greatest else np.minimum
        winners = self.take(np.empty(0, int))
        best = np.full(planes.shape[1:], blank)
        for value, mask in layers:
            known = len(winners.sources)
            winners, ranks = winners.extended(self._acted_on(value, greatest)).sort(threads)
            ranks = ranks.astype(np.int32)
            rivals = flat.extremum(relabel(planes[0], ranks[known:]), mask, greatest, threads)
            best = pick(relabel(best, ranks[:known], blank), rivals, out=rivals) if known else rivals
            if len(winners.sources) > 2 * len(self.sources):  # Forget the losers, so that memory stays bounded.
                reached = best != blank
                best[reached], winners = winners.compact(best[reached])
        return winners.compact(best[None])

    def _acted_on(self, value: np.ndarray, greatest: bool) -> Self:
        quantale = self.quantale
        if (value == quantale.identity).all():
            return self
        elements = (quantale.product if greatest else quantale.residuum)(self.elements, value)
        return replace(self, elements=elements, moved=np.ones_like(self.moved))

    @cached_property
    def entries(self) -> np.ndarray:
        colors, moved = self.sources.copy(), self.moved
        colors[moved] = self.space.decode(self.quantale.project(self.elements[moved]), colors[moved])
        return colors

    def _tabulate(self, quantity: str) -> np.ndarray:
        if quantity == "weight":
            return self._weights()[:, None]
        space, coordinates = self.space, self.quantale.project(self.elements)
        if quantity == "lab":
            return space.to_lab(coordinates) if space.is_srgb else Palette(self.ordering, self.entries)._tabulate("lab")
        if space.is_srgb:  # A gray, whose differences are in its own units.
            return space.to_rgb(coordinates).mean(axis=1, keepdims=True) * full_scale(self.sources.dtype)
        return coordinates

    def _criteria(self, which: Which) -> Iterator[np.ndarray]:
        return self.ordering._element_criteria(self.elements[which], self.space)

    def _movable(self) -> Self:
        return self
