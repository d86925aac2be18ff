"""The local operators as scikit-learn transformers."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from ..._base import FootprintLike
from ..._base.glossary import documented
from ...ordering import Ordering
from .._operator import Operator, WindowOperator
from .._probe import Mode
from .basic import closing, dilation, erosion, opening
from .filters import alternating_sequential_filter, median, occo, rank_filter, toggle_contrast
from .residues import GradientKind, black_tophat, gradient, white_tophat


@documented
class Erosion(WindowOperator):
    """Give each pixel the least color of its window. See :func:`erosion`.

    {parameters}
    """

    _function = staticmethod(erosion)


@documented
class Dilation(WindowOperator):
    """Give each pixel the greatest color of its window. See :func:`dilation`.

    {parameters}
    """

    _function = staticmethod(dilation)


@documented
class Opening(WindowOperator):
    """Remove small details of greater colors. See :func:`opening`.

    {parameters}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import Opening, ReferenceOrdering
    >>> images = np.zeros((2, 8, 8, 3), np.uint8)
    >>> images[:, 4, 4] = 255, 0, 0
    >>> bool(Opening(ordering=ReferenceOrdering("red")).fit_transform(images).any())
    False
    """

    _function = staticmethod(opening)


@documented
class Closing(WindowOperator):
    """Fill small details of lesser colors. See :func:`closing`.

    {parameters}
    """

    _function = staticmethod(closing)


@documented
class OCCO(WindowOperator):
    """Remove noise by the mean of open-close and close-open. See :func:`occo`.

    {parameters}
    """

    _function = staticmethod(occo)


@documented
@dataclass(eq=False, repr=False)
class AlternatingSequentialFilter(Operator):
    """Open and close with ever larger footprints. See :func:`alternating_sequential_filter`.

    {parameters}
    """

    _function = staticmethod(alternating_sequential_filter)
    _stacks = True

    footprint: FootprintLike = None
    _: KW_ONLY
    steps: int = 2
    first: Literal["opening", "closing"] = "opening"
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@dataclass(eq=False, repr=False)
class _Comparing(Operator):
    """An operator that measures differences between colors."""

    footprint: FootprintLike = None
    _: KW_ONLY
    metric: str | None = None
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False

    _stacks = True


@documented
class ToggleContrast(_Comparing):
    """Sharpen edges. See :func:`toggle_contrast`.

    {parameters}
    """

    _function = staticmethod(toggle_contrast)


@documented
@dataclass(eq=False, repr=False)
class Gradient(Operator):
    """Map the color difference across edges. See :func:`gradient`.

    {parameters}
    """

    _function = staticmethod(gradient)
    _result = "map"
    _stacks = True

    footprint: FootprintLike = None
    _: KW_ONLY
    kind: GradientKind = "full"
    metric: str | None = None
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@documented
class WhiteTopHat(_Comparing):
    """Map small details of greater colors. See :func:`white_tophat`.

    {parameters}
    """

    _function = staticmethod(white_tophat)
    _result = "map"


@documented
class BlackTopHat(_Comparing):
    """Map small details of lesser colors. See :func:`black_tophat`.

    {parameters}
    """

    _function = staticmethod(black_tophat)
    _result = "map"


@documented
@dataclass(eq=False, repr=False)
class Median(Operator):
    """Give each pixel the middle color of its window. See :func:`median`.

    {parameters}
    """

    _function = staticmethod(median)

    footprint: FootprintLike = None
    _: KW_ONLY
    ordering: Ordering | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class RankFilter(Operator):
    """Give each pixel the color of a given rank in its window. See :func:`rank_filter`.

    {parameters}
    """

    _function = staticmethod(rank_filter)

    footprint: FootprintLike = None
    _: KW_ONLY
    rank: int = 0
    ordering: Ordering | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False
