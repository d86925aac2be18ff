"""Two rules for a window's extremum that are not orders."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._base import check_number
from .._kernels.neighbors import Neighbors
from .._kernels.pseudo import alpha_survivors, trimmed_survivors
from .._kernels.threads import in_bands
from ..color._spaces import Space
from ._cascade import Cascade, Channels
from ._lattice import Lattice, Palette


class _PseudoOrdering(Cascade):
    """A kernel that picks a color from each window, by ``_keys`` and last by the ``criteria``."""

    alpha: float

    def _rule(self, colors: np.ndarray) -> tuple[Callable[..., None], list[np.ndarray]]:
        raise NotImplementedError

    def _arrange(self, images: Sequence[np.ndarray], threads: int) -> tuple[list[np.ndarray], Lattice]:
        stacks, palette = super()._arrange(images, threads)
        return stacks, _PseudoPalette(self, palette.sources)

    def _check_colors(self, colors: np.ndarray, space: Space) -> None:
        space.check(colors)


class AlphaLexicographicOrdering(_PseudoOrdering):
    """Ortiz's rule: first channels within α levels of each other count as equal.

    This is not transitive, so a window's extremum is the survivor of a scan in row-major order. Colors
    are kept, but images have no ``ranks`` and openings need not be idempotent.

    Parameters
    ----------
    alpha : float, default=10
        The tolerance, in levels of a 0–255 scale.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.

    Examples
    --------
    >>> from skcolormorph import AlphaLexicographicOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[105, 105, 105], [200, 0, 0]]], ordering=AlphaLexicographicOrdering(10))[0, 0]
    array([200,   0,   0])
    """

    def __init__(self, alpha: float = 10, *, color_space: str | None = "hsl", channels: Channels = ("L", "S")) -> None:
        self.alpha = alpha
        self.color_space = color_space
        self.channels = channels

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides within the tolerance: the later channels, and then the first."""
        first, *others = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [*others, first])

    def _rule(self, colors: np.ndarray) -> tuple[Callable[..., None], list[np.ndarray]]:
        first = self._channels(self._space(colors.shape[1]))[0]
        return alpha_survivors, [first.signed(self._levels(colors, first))]

    def _check_parameters(self, space: Space) -> None:
        check_number("alpha", self.alpha, 0)
        super()._check_parameters(space)


class AlphaTrimmedOrdering(_PseudoOrdering):
    """Aptoula and Lefèvre's rule: each channel in turn keeps the best share α of a window's colors.

    The last channel picks the extremum among those that are left. Colors are kept, but images have no
    ``ranks`` and openings need not be idempotent.

    Parameters
    ----------
    alpha : float, default=0.45
        The share that survives each channel, above 0 and at most 1. Ties with the last survivor stay too.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.

    Examples
    --------
    >>> from skcolormorph import AlphaTrimmedOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[255, 255, 255], [0, 0, 90], [255, 0, 0]]], ordering=AlphaTrimmedOrdering(0.5))[0, 1]
    array([255,   0,   0])
    """

    def __init__(
        self, alpha: float = 0.45, *, color_space: str | None = "hsl", channels: Channels = ("L", "S")
    ) -> None:
        self.alpha = alpha
        self.color_space = color_space
        self.channels = channels

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides among the survivors: the last channel, and then the others."""
        *others, last = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [last, *others])

    def _rule(self, colors: np.ndarray) -> tuple[Callable[..., None], list[np.ndarray]]:
        return trimmed_survivors, list(self._criteria(colors, self._channels(self._space(colors.shape[1]))[:-1]))

    def _check_parameters(self, space: Space) -> None:
        check_number("alpha", self.alpha, 0, 1, above=True)
        super()._check_parameters(space)

    def _needs_fit(self) -> bool:
        return False


@dataclass(eq=False)
class _PseudoPalette(Palette):
    """Colors in the order that settles what a pseudo-order leaves open."""

    ordering: _PseudoOrdering

    why_no_ranks = "it picks a color from each window, but is not an order. AlphaModulusOrdering is the nearest one."
    is_order = False

    def extremum(self, planes: np.ndarray, mask: np.ndarray, greatest: bool, threads: int) -> np.ndarray:
        if len(self.sources) > planes.size:
            ranks, trimmed = self.compact(planes)
            return np.unique(planes)[trimmed.extremum(ranks, mask, greatest, threads)]
        survivors, columns = self.ordering._rule(self.space.encode(self.sources))
        keys = np.array(columns, np.float64).reshape(-1, len(self.sources))
        neighbors = Neighbors(planes.shape[1:], mask)
        image = neighbors.pad(planes[0], -1, np.int32)
        out, rest = np.empty_like(image), (neighbors.steps, greatest, keys, float(self.ordering.alpha))
        in_bands(lambda start, stop: survivors(image, out, start, stop, *rest), len(image), threads)
        return neighbors.crop(out).astype(planes.dtype)[None]

    def _weights(self) -> np.ndarray:
        return self.ordering._values(self.space.encode(self.sources), self.ordering._channels(self.space)[0])
