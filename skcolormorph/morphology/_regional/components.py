"""The component tree of an ordered image, and what can be measured on it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import generate_binary_structure

from ..._base import check_choice, check_number
from ..._kernels.graphs.trees import Tree
from ..._order import Ordered
from ...color._encoding import check_exact

ATTRIBUTES = ("area", "diameter", "height", "elongation")


@dataclass(frozen=True, eq=False)
class Components:
    """The connected regions at or above each color, or at or below it. Each measure has an entry for each region.

    ``values`` holds what the plane holds at each region's own level, and ``weigh`` turns such values into weights.
    """

    tree: Tree
    values: np.ndarray
    weigh: Callable[[np.ndarray], np.ndarray]

    @property
    def area(self) -> np.ndarray:
        """The number of pixels."""
        return self.tree.area.astype(np.int64)

    @cached_property
    def extent(self) -> np.ndarray:
        """The sides of the bounding box, as ``(regions, axes)``."""
        tree = self.tree
        return np.column_stack(
            [tree.greatest(x) + tree.greatest(side - x) - np.int64(side - 1) for x, side in self._axes()]
        )

    @property
    def diameter(self) -> np.ndarray:
        """The longest side of the bounding box."""
        return np.maximum.reduce([*self.extent.T])

    @cached_property
    def height(self) -> np.ndarray:
        """How far the weight falls from the region's peak, on the best way to a greater one; or to the least color.

        A peak's slopes all share its height, so a filter keeps or removes it whole, and a second one changes nothing.
        """
        tree, weights = self.tree, self.weigh(self.values)
        keys = tree.greatest_below(tree.level.astype(np.int64) << 32 | np.arange(len(weights)))
        summit, peak = keys >> 32, keys & 0xFFFFFFFF  # The level of each region's peak, and a node that has it.
        foot = tree.parent[tree.nearest(summit[tree.parent] > summit)]
        # A transparent pixel is least whatever it weighs, and then a side peak can outdo the main one.
        return tree.greatest_below(np.abs(weights[peak] - weights[foot]))

    @cached_property
    def elongation(self) -> np.ndarray:
        """The ratio of the two longest axes of the ellipse of inertia: 1 for a disk or square, n for a row of n."""
        area, axes = self.area, [x for x, _ in self._axes()]
        # Moments about a whole-numbered point near the centroid are exact, wherever the region lies.
        centroid, rest = zip(*(np.divmod(self.sum(x), area) for x in axes), strict=True)
        spread = np.zeros((max(len(axes), 2),) * 2 + area.shape)
        for i, j in combinations_with_replacement(range(len(axes)), 2):
            moment = self.sum(axes[i] * axes[j]) - centroid[i] * (centroid[j] * area + rest[j]) - centroid[j] * rest[i]
            spread[i, j] = spread[j, i] = (moment - rest[i] * rest[j] / area) / area
        if len(spread) == 2:
            mean = (spread[0, 0] + spread[1, 1]) / 2
            half_gap = np.hypot((spread[0, 0] - spread[1, 1]) / 2, spread[0, 1])
            minor, major = mean - half_gap, mean + half_gap
        else:
            minor, major = np.linalg.eigvalsh(spread.T).T[-2:]
        return np.sqrt((major + 1 / 12) / (minor + 1 / 12)).round(6)  # 1/12 is a pixel's own spread.

    def sum(self, values: ArrayLike) -> np.ndarray:
        """The sum over each region of a map with a number for each pixel."""
        values, shape = np.asarray(values), self.tree.node.shape
        if values.shape != shape or values.dtype.kind not in "buif":
            raise ValueError(
                f"`sum` takes a number for each pixel, in shape {shape}, not {values.dtype} {values.shape}."
            )
        return self.tree.total(values)

    def measure(self, attribute: "Attribute") -> np.ndarray:
        if isinstance(attribute, str):
            return getattr(self, attribute)
        measures = np.asarray(attribute(self))
        if measures.shape != self.values.shape or measures.dtype.kind not in "buif":
            raise ValueError(
                f"`attribute` gave {measures.dtype} in shape {measures.shape}. It is called once, for all regions, and "
                "gives a number for each, as does `lambda regions: regions.area / regions.diameter**2`."
            )
        return measures

    def keep(self, kept: np.ndarray) -> np.ndarray:
        """The plane in which each pixel has the color of the smallest kept region that holds it."""
        return self.tree.paint(self.values[self.tree.nearest(kept)])

    def _axes(self) -> Iterator[tuple[np.ndarray, int]]:
        shape = self.tree.node.shape
        return zip(np.broadcast_arrays(*np.indices(shape, sparse=True)), shape, strict=True)


Attribute: TypeAlias = str | Callable[[Any], ArrayLike]


def check_attribute(attribute: Attribute) -> None:
    if not callable(attribute):
        check_choice("attribute", attribute, ATTRIBUTES)


def neighborhood(ndim: int, connectivity: int) -> np.ndarray:
    """The mask of a pixel and its neighbors."""
    check_number("connectivity", connectivity, 1, ndim, integer=True)
    return generate_binary_structure(ndim, connectivity)


def components(f: Ordered, connectivity: int, greater: bool) -> Iterator[Components]:
    """The component tree of each plane: the max-tree for regions of ``greater`` colors, and otherwise the min-tree."""
    neighbors = neighborhood(len(f.shape), connectivity)
    if not f.order.marginal:
        f.order.require_total()

    def weigh(values: np.ndarray) -> np.ndarray:
        if not f.order.marginal and len(values):
            table, rows = f.lattice.measure(values[None], "weight")
            values = table[rows, 0]
        check_exact(np.append(values, values.dtype.type(0)), "A height")
        return values.astype(np.float64)

    for plane in f.with_one_transparent().planes:
        distinct, ranks = None, plane
        if f.order.marginal and plane.dtype not in (np.uint8, np.uint16):
            distinct, ranks = np.unique(plane, return_inverse=True)
        top = ranks.max()
        tree = Tree.build(ranks if greater else top - ranks, neighbors, f.valid)
        levels = tree.level if greater else top - tree.level
        yield Components(tree, levels.astype(plane.dtype) if distinct is None else distinct[levels], weigh)


def with_filtered(f: Ordered, planes: Sequence[np.ndarray]) -> Ordered:
    """The image with the filtered planes, but unchanged where pixels are missing or stay transparent."""
    stack = planes[0][None] if len(planes) == 1 else np.stack(planes)
    if (merged := f.with_one_transparent()) is not f:
        stack = np.where(stack == merged.planes, f.planes, stack)
    return f.with_planes(stack if f.valid is None else np.where(f.valid, stack, f.planes))


def by_attribute(
    f: Ordered, attribute: Attribute, thresholds: Sequence[float], connectivity: int, opening: bool
) -> Iterator[Ordered]:
    """The attribute opening at each threshold, or else the closing, from one tree for each plane."""
    measured = [(regions, regions.measure(attribute)) for regions in components(f, connectivity, greater=opening)]
    for threshold in thresholds:
        yield with_filtered(f, [regions.keep(measures >= float(threshold)) for regions, measures in measured])
