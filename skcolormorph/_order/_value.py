"""An order on colors, as a value."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pickle import PicklingError
from typing import Any, Literal, NamedTuple

import joblib
import numpy as np

from .._base import Pixels
from .._kernels.flat import pseudo
from .._kernels.flat.fill import fill_reach
from ..color._spaces import Space
from ..quantale import Quantale

Criteria = Callable[[np.ndarray], Iterable[np.ndarray]]
"""From ``(n, channels)`` coordinates to one array per criterion."""

Basis = Literal["luminance", "channels", "bits", "extremes"]
"""What the criteria of an sRGB color depend on, where that lets 8-bit colors be compared without ranking them.

"luminance": the first criterion is the luminance. "channels": each criterion reads one channel. "bits": the first is
the channels' interleaved bits. "extremes": all read only the greatest and the least channel.
"""


class WindowRule(NamedTuple):
    """A pseudo-order: a ``kernel`` picks a color from each window, by its ``keys`` and last by the criteria."""

    kernel_name: Any  # A pickled kernel would be bytecode, which only the Python that wrote it can compile.
    keys: Criteria
    alpha: float
    weights: Callable[[np.ndarray], np.ndarray]

    @property
    def kernel(self) -> Callable[..., None]:
        # An earlier release's pickle holds the kernel itself in place of its name.
        return getattr(pseudo, getattr(self.kernel_name, "__name__", self.kernel_name))


class Marker(NamedTuple):
    """An image that is compared before the criteria: the ``levels`` of the coordinates, flattened where valid."""

    levels: Callable[[np.ndarray], np.ndarray]
    flatten: Callable[[np.ndarray, np.ndarray | None], np.ndarray]
    descends: bool


class Selector(NamedTuple):
    """A ``test`` that tells the target among ``(n, channels)`` stored colors, and the ``rim`` that is cleared."""

    test: Callable[[np.ndarray], np.ndarray]
    rim: int


class NoRanksError(TypeError, ValueError):
    """The ordering is not a total order."""


@dataclass(frozen=True, eq=False)
class ColorOrder:
    """A snapshot of a fitted ordering, for images of one number of channels.

    Its functions belong to ``source``, a copy of the estimator that no user can reach.
    """

    source: object
    space: Space
    criteria: Criteria
    weigh: Callable[[np.ndarray], np.ndarray]  # From the first criterion to the weight.
    check: Callable[[np.ndarray], None]  # Refuses stored colors that the order cannot read.
    algebra: Quantale | None = None
    element_criteria: Criteria | None = None  # For the algebra's elements, if they are not plain coordinates.
    basis: Basis | None = None
    reads_stored: bool = False  # The criteria take stored values, which floats might round.
    marginal: bool = False
    rule: WindowRule | None = None
    marker: Marker | None = None
    priority: tuple[int, ...] = ()  # The channels that a cascade compares in turn.
    hue_reference: float = 0
    selector: Selector | None = None

    @property
    def name(self) -> str:
        return type(self.source).__name__

    @property
    def is_total(self) -> bool:
        return not self.marginal and self.rule is None

    @property
    def compares_colors(self) -> bool:
        """Whether the order is total, and any two pixels compare by their colors alone."""
        return self.is_total and not self.marker and not self.selector

    def select(self, image: Pixels) -> np.ndarray:
        """The map of a selective order's target. It says anything where a pixel is missing."""
        assert self.selector
        self.check(image.colors)
        return self.selector.test(image.colors.reshape(-1, image.n_channels)).reshape(image.shape)

    def extend_reach(self, reach: Sequence[int]) -> list[int]:
        """The windows' reach, plus the distance over which a selective order looks for colors to fill in."""
        if self.selector is None:
            return list(reach)
        rim = self.selector.rim
        return [length + rim + fill_reach(max(reach) + rim, rim) for length in reach]

    def require_local(self, image: Pixels) -> None:
        """Refuse a dask array, if a color's place in the order depends on where it lies."""
        if self.marker:
            image.require_in_memory(f"{self.name}'s marker can depend on the whole image", "use another ordering")

    def require_total(self) -> None:
        if self.marginal:
            reason = "it orders each channel separately, so most colors do not compare. Use a total order."
        elif self.rule:
            reason = "it picks a color from each window, but is not an order. AlphaModulusOrdering is the nearest one."
        else:
            return
        raise NoRanksError(f"{self.name} gives no ranks: {reason}")

    def require_algebra(self) -> Quantale:
        if self.selector:
            raise ValueError(f"{self.name} acts on the target's shape, which has no heights. Leave `structure` out.")
        if self.algebra is None:
            raise ValueError(
                f"{self.name} has no algebra for a non-flat `structure`. Leave it out, or use "
                "SphericalOrdering, LexicographicOrdering, MarginalOrdering or WitteOrdering."
            )
        return self.algebra

    def is_same(self, other: "ColorOrder") -> bool:
        """Whether both come from orderings of one type, parameters and fit."""
        ours, theirs = vars(self.source), vars(other.source)
        names = {*ours, *theirs} - {"n_channels_in_"}
        return type(self.source) is type(other.source) and all(_are_equal(ours.get(n), theirs.get(n)) for n in names)


def _are_equal(a: Any, b: Any) -> bool:
    try:
        return a is b or joblib.hash(a) == joblib.hash(b)
    except (PicklingError, AttributeError, TypeError):  # Two lambdas, say.
        return False
