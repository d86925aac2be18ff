"""The operators that find peaks, lines and patterns, as scikit-learn transformers."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from ..._base import FootprintLike
from ..._base.glossary import documented
from ...ordering import Ordering
from .._operator import Operator
from .._probe import Mode
from .._regional.extrema import h_maxima, h_minima, local_maxima, local_minima
from .patterns import directional_closing, directional_opening, hit_or_miss


@dataclass(eq=False, repr=False)
class _Plateaus(Operator):
    _: KW_ONLY
    connectivity: int | None = None
    allow_borders: bool = True
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _result = "map"


@dataclass(eq=False, repr=False)
class _Prominent(Operator):
    h: float | None = None
    _: KW_ONLY
    connectivity: int | None = None
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _result = "map"


@dataclass(eq=False, repr=False)
class _Directional(Operator):
    length: int = 9
    _: KW_ONLY
    ordering: Ordering | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@documented
class LocalMaxima(_Plateaus):
    """Mark the peaks. See :func:`local_maxima`.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    """

    _function = staticmethod(local_maxima)


@documented
class LocalMinima(_Plateaus):
    """Mark the pits. See :func:`local_minima`.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    """

    _function = staticmethod(local_minima)


@documented
class HMaxima(_Prominent):
    """Mark the peaks that stand out by ``h`` or more. See :func:`h_maxima`.

    {parameters}
    h : float, optional
        The least height, in the ordering's weights: by default L* on 0–100 for color, and a gray's own units.
        The default is a tenth of the image's range.
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    """

    _function = staticmethod(h_maxima)


@documented
class HMinima(_Prominent):
    """Mark the pits that are ``h`` or more deep. See :func:`h_minima`.

    {parameters}
    h : float, optional
        The least depth, in the ordering's weights: by default L* on 0–100 for color, and a gray's own units.
        The default is a tenth of the image's range.
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    """

    _function = staticmethod(h_minima)


@documented
class DirectionalOpening(_Directional):
    """Remove details of greater colors, but not the long ones. See :func:`directional_opening`.

    {parameters}
    length : int, default=9
        The number of pixels in a line.
    """

    _function = staticmethod(directional_opening)


@documented
class DirectionalClosing(_Directional):
    """Fill details of lesser colors, but not the long ones. See :func:`directional_closing`.

    {parameters}
    length : int, default=9
        The number of pixels in a line.
    """

    _function = staticmethod(directional_closing)


@documented
@dataclass(eq=False, repr=False)
class HitOrMiss(Operator):
    """Map how clearly a pattern stands out. See :func:`hit_or_miss`.

    {parameters}
    """

    _function = staticmethod(hit_or_miss)
    _result = "map"

    hit: FootprintLike = None
    miss: FootprintLike = None
    _: KW_ONLY
    metric: str | None = None
    ordering: Ordering | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False
