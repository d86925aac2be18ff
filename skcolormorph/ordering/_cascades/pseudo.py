"""Two rules for a window's extremum that are not orders."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from ..._base import check_number
from ..._kernels.flat.pseudo import alpha_survivors, trimmed_survivors
from ..._order import WindowRule
from ...color._spaces import Space
from .cascade import Cascade, Channels


class _PseudoOrdering(Cascade):
    """A ``_kernel`` that picks a color from each window, by ``_keys`` and last by the ``criteria``."""

    alpha: float
    _kernel: ClassVar[Callable[..., None]]

    def _keys(self, colors: np.ndarray) -> list[np.ndarray]:
        raise NotImplementedError

    def _first_channel(self, colors: np.ndarray) -> np.ndarray:
        return self._values(colors, self._channels(self._space(colors.shape[1]))[0])

    def _details(self, space: Space) -> dict[str, Any]:
        rule = WindowRule(self._kernel.__name__, self._keys, self.alpha, self._first_channel)
        return super()._details(space) | {"rule": rule, "basis": None}

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        space.check(colors)


@dataclass(eq=False, repr=False)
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
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    References
    ----------
    Ortiz, Torres, Angulo and Puente, "Comparative study of vectorial morphological operations in different color
    spaces", 2001.

    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 4.

    Examples
    --------
    >>> from skcolormorph import AlphaLexicographicOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[105, 105, 105], [200, 0, 0]]], ordering=AlphaLexicographicOrdering(10))[0, 0]
    array([200,   0,   0])
    """

    alpha: float = 10
    _: KW_ONLY
    color_space: str | None = "hsl"
    channels: Channels = ("L", "S")
    hue_reference: float = 0

    _kernel = staticmethod(alpha_survivors)

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides within the tolerance: the later channels, and then the first."""
        first, *others = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [*others, first])

    def _keys(self, colors: np.ndarray) -> list[np.ndarray]:
        first = self._channels(self._space(colors.shape[1]))[0]
        return [first.signed(self._levels(colors, first))]

    def _check_parameters(self, space: Space) -> None:
        check_number("alpha", self.alpha, 0)
        super()._check_parameters(space)


@dataclass(eq=False, repr=False)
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
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008.

    Examples
    --------
    >>> from skcolormorph import AlphaTrimmedOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[255, 255, 255], [0, 0, 90], [255, 0, 0]]], ordering=AlphaTrimmedOrdering(0.5))[0, 1]
    array([255,   0,   0])
    """

    alpha: float = 0.45
    _: KW_ONLY
    color_space: str | None = "hsl"
    channels: Channels = ("L", "S")
    hue_reference: float = 0

    _kernel = staticmethod(trimmed_survivors)

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides among the survivors: the last channel, and then the others."""
        *others, last = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [last, *others])

    def _keys(self, colors: np.ndarray) -> list[np.ndarray]:
        return list(self._criteria(colors, self._channels(self._space(colors.shape[1]))[:-1]))

    def _check_parameters(self, space: Space) -> None:
        check_number("alpha", self.alpha, 0, 1, above=True)
        super()._check_parameters(space)

    @property
    def learns(self) -> bool:
        """Never: shares of a window need no scale."""
        return False
