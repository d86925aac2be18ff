"""What the numbers in an ordered image mean.

An ordered image is a stack of gray *planes* and a *lattice* that can turn them back into colors. Operators
are gray operators on the planes. A total order has one plane, of ranks into a `Palette`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from .._kernels import cube, flat
from .._kernels.labels import occurring, relabel
from .._kernels.sorting import argsort, sortable
from .._kernels.threads import in_bands
from ..color._encoding import to_counts
from ..color._spaces import LAB, Space

if TYPE_CHECKING:
    from ._base import Ordering

Which = slice | np.ndarray
Layers = Sequence[tuple[np.ndarray, np.ndarray]]
"""A non-flat footprint: each structuring value, with the mask of the cells that hold it."""

LARGE = 1 << 17
"""Pixels from which 8-bit colors are worth handling as codes in the RGB cube."""


@dataclass(eq=False)
class Lattice(ABC):
    """The values that pixels can take under a fitted ``ordering``.

    ``sources`` holds stored colors, ``(n, channels)``; even when it is empty, it tells the storage format.
    """

    ordering: "Ordering"
    sources: np.ndarray

    why_no_ranks: ClassVar[str | None] = None
    is_order: ClassVar[bool] = True

    @property
    def space(self) -> Space:
        return self.ordering._space(self.sources.shape[1])

    @abstractmethod
    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        """The stored colors, channels last."""

    @abstractmethod
    def measure(self, planes: np.ndarray, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        """A float table, and each pixel's row in it, of the "lab" colors, the stored "values" or the "weight"."""

    def extremum(self, planes: np.ndarray, mask: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        """The least or greatest value in each window."""
        results = [flat.extremum(plane, mask, greatest, threads) for plane in planes]
        return results[0][None] if len(results) == 1 else np.stack(results)

    @abstractmethod
    def nonflat_extremum(
        self, planes: np.ndarray, layers: Layers, greatest: bool, threads: int
    ) -> tuple[np.ndarray, "Lattice"]:
        """The greatest product, or the least residuum, of each window's values and the layers'."""

    @abstractmethod
    def join(
        self, planes: np.ndarray, other: Self, other_planes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, "Lattice"]:
        """The planes of two images under one ordering, on a lattice that holds both."""

    def trimmed(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        """The same image, on a lattice that is no larger than it."""
        return planes, self

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # Without the cached tables.


@dataclass(eq=False)
class Palette(Lattice):
    """Entries in increasing order. Each array field has one row per entry."""

    def criteria(self, which: Which) -> Iterator[np.ndarray]:
        """The ordering's criteria for some entries, as sortable integers."""
        for criterion in self._criteria(which):
            yield sortable(criterion, rounded=True)

    def cascade(self, which: Which) -> Iterator[np.ndarray]:
        """The criteria, then the stored channels, so that distinct colors never tie."""
        yield from self.criteria(which)
        colors = self.sources[which]
        if colors.dtype.kind == "f" and self.space.is_srgb:
            yield from map(sortable, to_counts(colors).T)
        yield from map(sortable, colors.T)

    def sort(self, threads: int = 1) -> tuple[Self, np.ndarray]:
        """These entries in increasing order, and the rank that each has there."""
        count = len(self.sources)
        order = argsort(self.cascade, count, threads)
        ranks = np.empty(count, np.uint16 if count <= 1 << 16 else np.uint32)
        for start in range(0, count, LARGE):  # In parts, since indexing makes a 64-bit copy of the indices.
            ranks[order[start : start + LARGE]] = np.arange(start, min(start + LARGE, count))
        return self.take(order), ranks

    def take(self, which: np.ndarray) -> Self:
        """Some of the entries."""
        return replace(self, **{name: column.take(which, axis=0) for name, column in self._columns().items()})

    def extended(self, other: Self) -> Self:
        """These entries and then the other's, not yet sorted."""
        theirs = other._columns()
        both: dict[str, Any] = {name: np.concatenate([ours, theirs[name]]) for name, ours in self._columns().items()}
        return replace(self, **both)

    def compact(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        """The same image, without the entries that it does not use."""
        used = occurring(planes, len(self.sources))
        return relabel(planes, np.cumsum(used, dtype=np.uint32) - np.uint32(1)), self.take(np.flatnonzero(used))

    def trimmed(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        return self.compact(planes) if len(self.sources) > min(planes.size, cube.CUBE - 1) else (planes, self)

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Lattice]:
        (planes, ours), (other_planes, theirs) = self.trimmed(planes), other.trimmed(other_planes)
        if type(ours) is not type(theirs):  # One of them has been through a non-flat operator.
            ours, theirs = ours._movable(), theirs._movable()
        both, ranks = ours.extended(theirs).sort()
        new = np.ones(len(ranks), bool)
        new[1:] = np.any([column[1:] != column[:-1] for column in both.cascade(slice(None))], axis=0)
        ranks = (np.cumsum(new) - 1).astype(ranks.dtype)[ranks]
        return ranks[planes], ranks[len(ours.sources) :][other_planes], both.take(np.flatnonzero(new))

    def nonflat_extremum(
        self, planes: np.ndarray, layers: Layers, greatest: bool, threads: int
    ) -> tuple[np.ndarray, Lattice]:
        planes, palette = self.trimmed(planes)
        return palette._movable().nonflat_extremum(planes, layers, greatest, threads)

    @property
    def entries(self) -> np.ndarray:
        """The stored color of each entry."""
        return self.sources

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        entries, ranks = self.entries, planes.reshape(-1)
        if entries.dtype == np.uint8 and entries.shape[1] == 3 and len(ranks) >= LARGE:
            colors = cube.paint(entries, ranks, threads)
        else:
            colors = np.empty((len(ranks), entries.shape[1]), entries.dtype)
            in_bands(lambda a, b: entries.take(ranks[a:b], axis=0, out=colors[a:b], mode="clip"), len(ranks), threads)
        return colors.reshape(*planes.shape[1:], -1)

    def measure(self, planes: np.ndarray, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        planes, palette = self.trimmed(planes)
        if quantity not in palette._tables:
            palette._tables[quantity] = np.ascontiguousarray(palette._tabulate(quantity), np.float64)
        return palette._tables[quantity], planes[0]

    def _tabulate(self, quantity: str) -> np.ndarray:
        if quantity == "values":
            return self.sources
        if quantity == "lab":
            LAB.check(self.sources)
            return LAB.encode(self.sources)
        self.space.check(self.sources)
        return self._weights()[:, None]

    def _criteria(self, which: Which) -> Iterator[np.ndarray]:
        return self.ordering._checked_criteria(self.space.encode(self.sources[which]))

    def _weights(self) -> np.ndarray:
        return self.ordering._weigh(next(self._criteria(slice(None))), self.space)

    def _movable(self) -> Any:
        return self.ordering._in_algebra(self)

    def _columns(self) -> dict[str, Any]:
        return {name: value for name, value in self.__getstate__().items() if isinstance(value, np.ndarray)}

    @cached_property
    def _tables(self) -> dict[str, np.ndarray]:
        return {}
