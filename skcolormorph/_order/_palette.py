"""The lattice of a total order: one plane, of ranks into a sorted list of colors."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._kernels.flat.pseudo import survivors
from .._kernels.ranking.keys import luminances
from .._kernels.ranking.renumbering import gather, invert, relabel, tally
from .._kernels.ranking.sorting import argsort, sortable
from ..color._encoding import blank_hidden, check_exact, full_scale, has_alpha, to_counts
from ..color._spaces import LAB
from ._lattice import Lattice, Quantity

Which = slice | np.ndarray


@dataclass(frozen=True, eq=False)
class Palette(Lattice):
    """Entries in increasing order. Under a pseudo-order, their order breaks the ties that the window rule leaves.

    Each array has one row per entry. Under a marker ordering an entry has ``marks`` too. After a non-flat operator
    it is one of the unclipped ``elements`` of the algebra, and its source is its color only if it has not ``moved``.
    """

    marks: np.ndarray | None = None
    elements: np.ndarray | None = None
    moved: np.ndarray | None = None

    def criteria(self, which: Which) -> Iterator[np.ndarray]:
        """The order's criteria for some entries."""
        order = self.order
        if order.marker and self.marks is not None:
            yield self.marks[which] * (-1.0 if order.marker.descends else 1.0)
        if self.elements is not None:
            yield from (order.element_criteria or order.criteria)(self.elements[which])
        elif order.reads_stored:
            yield from order.criteria(self._stored(which))
        else:
            yield from order.criteria(self.space.encode(self._visible(which)))

    def cascade(self, which: Which) -> Iterator[np.ndarray]:
        """Sortable integers: visibility, the criteria, then the stored channels, so that distinct colors never tie."""
        colors = self._stored(which)
        criteria = (sortable(each, rounded=True) for each in self.criteria(which))
        if self.space.is_srgb and has_alpha(colors):
            yield sortable(colors[:, 3] > 0)
        if self.order.basis == "luminance" and self.elements is None and colors.shape[1] > 1:
            # 8-bit colors compare as their keys do, however they are stored.
            counts = to_counts(self._visible(which), keep_integers=True)
            yield luminances(counts)
            if (
                counts.dtype != np.uint8
                and (needs_16_bits := (np.rint(counts / 257) * 257 != counts).any(axis=1)).any()
            ):
                yield from (criterion * needs_16_bits for criterion in criteria)
        else:
            yield from criteria
        if colors.dtype.kind == "f" and self.space.is_srgb:
            yield from map(sortable, to_counts(colors).T)
        yield from map(sortable, colors.T)

    def argsort(self, threads: int = 1) -> np.ndarray:
        """The entries' numbers, in increasing order of their colors."""
        return argsort(self.cascade, len(self.sources), threads, max((1 << 20) // self.sources.shape[1], 4096))

    def sort(self, threads: int = 1) -> tuple[Self, np.ndarray]:
        """These entries in increasing order, and the rank that each has there."""
        order = self.argsort(threads)
        return self.take(order), invert(order)

    def take(self, which: np.ndarray) -> Self:
        """Some of the entries."""
        columns: Any = {name: gather(column, which) for name, column in self._columns().items()}
        return replace(self, **columns)

    def extended(self, other: Self) -> Self:
        """These entries and then the other's, not yet sorted."""
        columns: Any = {name: np.concatenate([ours, getattr(other, name)]) for name, ours in self._columns().items()}
        return replace(self, **columns)

    def compact(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        """The same image, without the entries that it does not use."""
        used = tally(planes, len(self.sources)) > 0
        return relabel(planes, np.cumsum(used, dtype=np.uint32) - np.uint32(1)), self.take(np.flatnonzero(used))

    def trimmed(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        return self.compact(planes) if len(self.sources) > planes.size else (planes, self)

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        (planes, ours), (other_planes, theirs) = self.trimmed(planes), other.trimmed(other_planes)
        if (ours.elements is None) != (theirs.elements is None):
            ours, theirs = ours.in_algebra(), theirs.in_algebra()
        both, ranks = ours.extended(theirs).sort()
        is_distinct = np.ones(len(ranks), bool)
        is_distinct[1:] = np.any([column[1:] != column[:-1] for column in both.cascade(slice(None))], axis=0)
        ranks = (np.cumsum(is_distinct) - 1).astype(ranks.dtype)[ranks]
        merged = both.take(np.flatnonzero(is_distinct))
        return relabel(planes, ranks), relabel(other_planes, ranks[len(ours.sources) :]), merged

    def in_algebra(self) -> Self:
        """The entries as elements of the algebra, on which a structure can act."""
        if self.elements is not None:
            return self
        self.space.check(self.sources)
        check_exact(self.sources, "A non-flat `structure`")
        elements = self.order.require_algebra().embed(self.space.encode(self._visible(slice(None))))
        return replace(self, elements=elements, moved=np.zeros(len(elements), bool))

    def extremum(
        self, planes: np.ndarray, mask: np.ndarray, greatest: bool, threads: int, valid: np.ndarray | None
    ) -> np.ndarray:
        if (rule := self.order.rule) is None:
            return super().extremum(planes, mask, greatest, threads, valid)
        return survivors(rule.kernel, planes[0], mask, greatest, self._rule_keys, rule.alpha, threads, valid)[None]

    @cached_property
    def entries(self) -> np.ndarray:
        """The stored color of each entry."""
        if self.elements is None:
            return self.sources
        colors, moved = self.sources.copy(), self.moved
        colors[moved] = self.space.decode(self.order.require_algebra().project(self.elements[moved]), colors[moved])
        return colors

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        return gather(self.entries, planes.reshape(-1), threads).reshape(*planes.shape[1:], -1)

    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        planes, palette = self.trimmed(planes)
        return palette.table(quantity), planes[0]

    def table(self, quantity: Quantity) -> np.ndarray:
        """A row of the quantity for each entry."""
        if quantity not in self._tables:
            self._tables[quantity] = np.ascontiguousarray(self._tabulate(quantity))
        return self._tables[quantity]

    def _tabulate(self, quantity: Quantity) -> np.ndarray:
        order, space = self.order, self.space
        if quantity == "weight":
            space.check(self.sources)
            if order.rule:
                return order.rule.weights(space.encode(self._visible(slice(None))))[:, None]
            return order.weigh(next(self.criteria(slice(None))))[:, None]
        if self.elements is not None and (space.is_srgb or quantity == "values"):
            coordinates = order.require_algebra().project(self.elements)
            if quantity == "lab" or not space.is_srgb:
                return space.to_lab(coordinates) if space.is_srgb else coordinates
            return space.to_rgb(coordinates).mean(axis=1, keepdims=True) * full_scale(self.sources.dtype)  # A gray.
        if quantity == "values":
            return self.sources
        LAB.check(self.entries)
        return LAB.encode(blank_hidden(self.entries) if space.is_srgb else self.entries)

    def _stored(self, which: Which) -> np.ndarray:
        return self.sources[which] if isinstance(which, slice) else gather(self.sources, which)

    def _visible(self, which: Which) -> np.ndarray:
        return blank_hidden(self._stored(which)) if self.space.is_srgb else self._stored(which)

    def _columns(self) -> dict[str, Any]:
        return {name: value for name, value in self.__getstate__().items() if isinstance(value, np.ndarray)}

    @cached_property
    def _rule_keys(self) -> np.ndarray:
        assert self.order.rule
        keys = [*self.order.rule.keys(self.space.encode(self._visible(slice(None))))]
        return np.array(keys, np.float64).reshape(-1, len(self.sources))

    @cached_property
    def _tables(self) -> dict[str, np.ndarray]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # Without the cached tables.
