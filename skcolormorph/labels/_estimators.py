"""The operators on labels as scikit-learn steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from .._base import FootprintLike, FunctionStep
from .._base.glossary import documented
from ._operators import expand_labels, majority, shrink_labels, sieve
from ._shapes import clear_border_labels, close_labels, fill_label_holes, open_labels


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


@documented
@dataclass(eq=False, repr=False)
class OpenLabels(FunctionStep):
    """Remove the parts of each label in which the footprint does not fit.

    See :func:`~skcolormorph.labels.open_labels`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import OpenLabels
    >>> OpenLabels().fit_transform([[[3, 3, 3, 8, 5, 5, 5]]])[0]
    array([[3, 3, 3, 0, 5, 5, 5]])
    """

    footprint: FootprintLike = None
    _: KW_ONLY
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(open_labels)
    _result = "labels"


@documented
@dataclass(eq=False, repr=False)
class CloseLabels(FunctionStep):
    """Give each label the background in its narrow gaps.

    See :func:`~skcolormorph.labels.close_labels`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import CloseLabels
    >>> CloseLabels().fit_transform([[[3, 0, 3, 0, 8, 8]]])[0]
    array([[3, 3, 3, 0, 8, 8]])
    """

    footprint: FootprintLike = None
    _: KW_ONLY
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(close_labels)
    _result = "labels"


@documented
@dataclass(eq=False, repr=False)
class FillLabelHoles(FunctionStep):
    """Give the background that one label encloses that label.

    See :func:`~skcolormorph.labels.fill_label_holes`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import FillLabelHoles
    >>> FillLabelHoles().fit_transform([[[7, 7, 7, 7], [7, 0, 2, 7], [7, 7, 7, 7]]])[0][1]
    array([7, 7, 2, 7])
    """

    _: KW_ONLY
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(fill_label_holes)
    _result = "labels"
    _takes_dask = False


@documented
@dataclass(eq=False, repr=False)
class ClearBorderLabels(FunctionStep):
    """Turn the labeled objects that touch the border into background.

    See :func:`~skcolormorph.labels.clear_border_labels`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.labels import ClearBorderLabels
    >>> ClearBorderLabels().fit_transform([[[0, 0, 0, 0], [9, 9, 2, 0], [0, 0, 0, 0]]])[0][1]
    array([0, 0, 2, 0])
    """

    _: KW_ONLY
    background: float | str | Sequence[float] = 0
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(clear_border_labels)
    _result = "labels"
    _takes_dask = False
