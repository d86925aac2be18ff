"""The operators on labels as scikit-learn steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from .._base import FootprintLike, FunctionStep
from .._base.glossary import documented
from ._operators import expand_labels, majority, shrink_labels, sieve


@documented
@dataclass(eq=False, repr=False)
class Majority(FunctionStep):
    """Give each pixel the commonest label of its window.

    See :func:`~skcolormorph.labels.majority`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import Majority
    >>> Majority().fit_transform([[[7, 7, 2, 7, 4, 4]]])[0]
    array([[7, 7, 7, 7, 4, 4]])
    """

    footprint: FootprintLike = None
    _: KW_ONLY
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(majority)
    _result = "labels"


@documented
@dataclass(eq=False, repr=False)
class Sieve(FunctionStep):
    """Merge each small region of a label map into its largest neighbor.

    See :func:`~skcolormorph.labels.sieve`.

    {parameters}
    min_size : int, default=64
        The fewest pixels that a region needs to stay.

    Examples
    --------
    >>> from skcolormorph.labels import Sieve
    >>> Sieve(2).fit_transform([[[4, 4, 9, 1, 1, 1]]])[0]
    array([[4, 4, 1, 1, 1, 1]])
    """

    min_size: int = 64
    _: KW_ONLY
    connectivity: int = 1
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(sieve)
    _result = "labels"
    _takes_dask = False


@documented
@dataclass(eq=False, repr=False)
class ShrinkLabels(FunctionStep):
    """Turn each pixel into background whose window holds another label.

    See :func:`~skcolormorph.labels.shrink_labels`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import ShrinkLabels
    >>> ShrinkLabels().fit_transform([[[3, 3, 3, 8, 8, 8, 0]]])[0]
    array([[3, 3, 0, 0, 8, 0, 0]])
    """

    footprint: FootprintLike = None
    _: KW_ONLY
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(shrink_labels)
    _result = "labels"


@documented
@dataclass(eq=False, repr=False)
class ExpandLabels(FunctionStep):
    """Grow all labels into the background, and never into each other.

    See :func:`~skcolormorph.labels.expand_labels`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import ExpandLabels
    >>> ExpandLabels(2).fit_transform([[[3, 0, 0, 8, 0, 0, 0]]])[0]
    array([[3, 3, 8, 8, 8, 8, 0]])
    """

    distance: float = 1
    _: KW_ONLY
    spacing: float | Sequence[float] = 1
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(expand_labels)
    _result = "labels"
