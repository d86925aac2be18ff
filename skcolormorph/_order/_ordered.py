"""The one type on which operators are written."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, cast

import numpy as np

from .._base import Pixels
from .._kernels.color.distances import paired_distances
from .._kernels.color.lab import byte_distances
from .._kernels.flat.network import suits_network
from .._kernels.flat.rank import rank_filter
from .._kernels.ranking.renumbering import gather
from .._kernels.threads import in_bands
from ..color import delta_e
from ..color._encoding import SRGB_CHANNELS, has_alpha
from ._channels import Channels
from ._lattice import Lattice, Layers, Quantity
from ._nonflat import on_channels, on_palette
from ._packed import Packed
from ._palette import Palette
from ._selection import Selection
from ._value import ColorOrder, NoRanksError


@dataclass(frozen=True, eq=False)
class Ordered:
    """A stack of ``planes`` on a ``lattice``. Operators ignore what the planes hold where a pixel is not ``valid``."""

    planes: np.ndarray
    lattice: Lattice
    valid: np.ndarray | None = None

    @property
    def order(self) -> ColorOrder:
        return self.lattice.order

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape without the channels."""
        return self.planes.shape[1:]

    @property
    def n_channels(self) -> int:
        return self.lattice.sources.shape[1]

    @property
    def dtype(self) -> np.dtype:
        return self.lattice.sources.dtype

    @property
    def is_color(self) -> bool:
        return self.order.space.is_srgb and self.n_channels in SRGB_CHANNELS[1:]

    @property
    def palette(self) -> Palette:
        """The lattice of a total order."""
        self.order.require_total()
        if not isinstance(self.lattice, Palette):
            raise NoRanksError(
                f"{self.order.name} gives no palette: it only parts the target from the ground. Use a total order."
            )
        return self.lattice

    def with_planes(self, planes: np.ndarray) -> Self:
        return type(self)(planes, self.lattice, self.valid)

    def without_transparent(self) -> Self:
        """The image, with its fully transparent pixels missing."""
        if not (self.is_color and has_alpha(self.lattice.sources)):
            return self
        return replace(self, valid=Pixels(self.colors(), self.valid).without_transparent().valid)

    def with_one_transparent(self) -> Self:
        """The image with one rank for all its fully transparent colors, so that what they hide makes no regions."""
        if not (self.is_color and self.order.is_total and has_alpha(self.lattice.sources)):
            return self
        n_transparent = int((~Pixels(self.lattice.sources).without_transparent().valid_map).sum())  # They are least.
        return self if n_transparent < 2 else self.with_planes(np.maximum(self.planes, n_transparent - 1))

    def colors(self, threads: int = 1) -> np.ndarray:
        """The colors, always with a channel axis."""
        return self.lattice.restricted(self.valid).colors(self.planes, threads)

    def measure(self, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        """A table, and each pixel's row in it, of the "lab" colors, the stored "values" or the "weight"."""
        return self.lattice.restricted(self.valid).measure(self.planes, quantity)

    def extremum(self, mask: np.ndarray, greatest: bool, threads: int = 1) -> Self:
        """The least or greatest of f(x + b), over the cells of a mask with odd sides."""
        return self.with_planes(self.lattice.extremum(self.planes, mask, greatest, threads, self.valid))

    def rank_filter(self, mask: np.ndarray, rank: int, threads: int = 1) -> Self:
        """The value of that rank in each window. A footprint too large for a sorting network needs ranks."""
        if not self.order.marginal:
            self.order.require_total()
        if not suits_network(int(mask.sum()), self.planes.itemsize):
            return self.on_ranks(lambda ranks: rank_filter(ranks, mask, rank, threads, self.valid))
        return self.with_planes(self.lattice.select_rank(self.planes, mask, rank, threads, self.valid))

    def nonflat_extremum(self, layers: Layers, greatest: bool, threads: int = 1) -> Self:
        """The least of f(x + b) / s(b), or the greatest of f(x + b) · s(b)."""
        extremum: Any = on_channels if isinstance(self.lattice, Channels) else on_palette
        planes, lattice = extremum(self.planes, self.lattice, layers, greatest, threads, self.valid)
        return replace(self, planes=planes, lattice=lattice)

    def on_ranks(self, operator: Callable[..., np.ndarray], *others: "Ordered") -> Self:
        """Lift a flat gray operator on int32 ranks to images on one lattice. It may give anything where not valid."""
        if not self.order.marginal:
            self.order.require_total()
        results = []
        for planes in zip(self.planes, *(other.planes for other in others), strict=True):
            values, ranks = None, cast(Any, planes)
            if self.order.marginal and planes[0].dtype not in (np.uint8, np.uint16):
                values, ranks = np.unique(planes, return_inverse=True)
            result = operator(*(plane.reshape(self.shape).astype(np.int32) for plane in ranks))
            result = result if self.valid is None else np.where(self.valid, result, ranks[0].reshape(self.shape))
            results.append(result if values is None else values.take(result, mode="clip"))
        return self.with_planes(np.array(results, self.planes.dtype))

    def aligned(self, other: Self) -> tuple[Self, Self]:
        """Both images on one lattice, so that their planes compare, and valid where both are."""
        ours, theirs, lattice = self.planes, other.planes, self.lattice
        if lattice is not other.lattice:
            if (self.dtype, self.n_channels) != (other.dtype, other.n_channels) or not self.order.is_same(other.order):
                raise ValueError("These images are ordered differently. Order them with ordering.order_together(a, b).")
            ours, theirs, lattice = lattice.join(ours, other.lattice, theirs)
        valid = self.valid if other.valid is None else other.valid if self.valid is None else self.valid & other.valid
        return type(self)(ours, lattice, valid), type(self)(theirs, lattice, valid)

    def where(self, condition: np.ndarray, otherwise: Self) -> Self:
        """This image where the condition holds, and the other elsewhere."""
        chosen, otherwise = self.aligned(otherwise)
        return chosen.with_planes(np.where(condition, chosen.planes, otherwise.planes))

    def padded(self, axis: int, width: int, mode: Any) -> Self:
        """The image, extended at both ends of an axis as by ``np.pad``."""
        widths = [(width, width) if each == axis else (0, 0) for each in range(len(self.shape))]
        valid = None if self.valid is None else np.pad(self.valid, widths, mode)
        if isinstance(self.lattice, Packed):  # Keep the channels together.
            return type(self)(np.moveaxis(np.pad(self.colors(), [*widths, (0, 0)], mode), -1, 0), self.lattice, valid)
        return type(self)(np.pad(self.planes, [(0, 0), *widths], mode), self.lattice, valid)

    def cropped(self, region: Sequence[slice | int]) -> Self:
        valid = None if self.valid is None else self.valid[*region].copy()
        planes, lattice = self.planes[:, *region].copy(order="K"), self.lattice
        if isinstance(lattice, Selection) and lattice.target.shape == self.shape:  # Otherwise this undoes a padding.
            lattice = replace(lattice, image=self.colors()[*region], target=planes[0] != 0)
        return type(self)(planes, lattice, valid)

    def difference(self, other: "Ordered", metric: str | None = None, threads: int = 1) -> np.ndarray:
        """A float map of a ΔE formula, of the "weight" difference, or by default of the Euclidean distance."""
        euclidean = metric in (None, "euclidean")
        out = np.empty(self.planes[0].size)
        if euclidean and self.is_color and isinstance(self.lattice, Packed):
            colors, others = (each.colors().reshape(len(out), -1) for each in (self, other))
            in_bands(lambda a, b: byte_distances(colors[a:b], others[a:b], out[a:b]), len(out), threads, cost=10)
            return out.reshape(self.shape)
        quantity: Quantity = "weight" if metric == "weight" else "values" if euclidean and not self.is_color else "lab"
        table, ours = self.measure(quantity)
        other_table, theirs = other.measure(quantity)
        ours, theirs = ours.reshape(-1), theirs.reshape(-1)
        if euclidean or quantity == "weight":
            return paired_distances(table, ours, other_table, theirs, threads).reshape(self.shape)

        def by_formula(start: int, stop: int) -> None:
            pair = gather(table, ours[start:stop]), gather(other_table, theirs[start:stop])
            out[start:stop] = delta_e(*pair, str(metric))

        in_bands(by_formula, len(out), 1, cost=1000)  # colour-science keeps global state.
        return out.reshape(self.shape)
