"""The circular operators as scikit-learn steps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._base import FootprintLike, check_switch
from .._base.glossary import documented
from ._centered import center, gradient, median, tophat
from ._connected import pseudo_leveling, pseudo_reconstruction
from ._labeled import cyclic_opening, labeled_opening, labeled_residue
from ._operator import CircularOperator
from ._pseudo import pseudo_closing, pseudo_dilation, pseudo_erosion, pseudo_opening


@dataclass(eq=False, repr=False, kw_only=True)
class _GroupOperator(CircularOperator):
    omega: float | None = None


@documented
class CircularGradient(CircularOperator):
    """Half the range of the angular distances from each pixel to its neighbors.

    See :func:`~skcolormorph.circular.gradient`. A second channel, as ``Hue(weights=...)`` gives, holds the weights.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularGradient
    >>> CircularGradient(period=360).fit_transform([[[358, 358, 2, 2]]])[0].ravel()
    array([0., 2., 2., 0.])
    """

    _function = staticmethod(gradient)
    _result = "map"


@documented
class CircularTopHat(CircularOperator):
    """How far each angle stands out, in details too small for the footprint.

    See :func:`~skcolormorph.circular.tophat`. A second channel, as ``Hue(weights=...)`` gives, holds the weights.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularTopHat
    >>> CircularTopHat(period=360).fit_transform([[[355, 355, 15, 355, 355]]])[0].ravel()
    array([ 0.,  0., 20.,  0.,  0.])
    """

    _function = staticmethod(tophat)
    _result = "map"


@documented
class CircularMedian(CircularOperator):
    """The angle of each window with the least sum of distances to the others.

    See :func:`~skcolormorph.circular.median`. A second channel, as ``Hue(weights=...)`` gives, holds the
    weights, and is passed on.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularMedian
    >>> CircularMedian(period=360).fit_transform([[[358, 358, 170, 2, 2]]])[0].ravel()
    array([358, 358,   2,   2,   2])
    """

    _function = staticmethod(median)


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class CircularCenter(CircularOperator):
    """Move each angle that lies outside its neighbors' arc to the nearer end.

    See :func:`~skcolormorph.circular.center`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularCenter
    >>> CircularCenter(period=360).fit_transform([[[350, 350, 90, 10, 10]]])[0].ravel()
    array([350, 350,  10,  10,  10])
    """

    omega: float | None = None
    conditional: bool = True

    _function = staticmethod(center)


@documented
class PseudoErosion(_GroupOperator):
    """The clockwise end of each window of grouped angles.

    See :func:`~skcolormorph.circular.pseudo_erosion`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import PseudoErosion
    >>> PseudoErosion(period=360).fit_transform([[[10, 350, 5, 20]]])[0].ravel()
    array([350, 350, 350,   5])
    """

    _function = staticmethod(pseudo_erosion)


@documented
class PseudoDilation(_GroupOperator):
    """The counter-clockwise end of each window of grouped angles.

    See :func:`~skcolormorph.circular.pseudo_dilation`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import PseudoDilation
    >>> PseudoDilation(period=360).fit_transform([[[10, 350, 5, 20]]])[0].ravel()
    array([10, 10, 20, 20])
    """

    _function = staticmethod(pseudo_dilation)


@documented
class PseudoOpening(_GroupOperator):
    """Remove small details whose angles lie counter-clockwise of their surroundings.

    See :func:`~skcolormorph.circular.pseudo_opening`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import PseudoOpening
    >>> PseudoOpening(period=360).fit_transform([[[350, 350, 10, 350]]])[0].ravel()
    array([350, 350, 350, 350])
    """

    _function = staticmethod(pseudo_opening)


@documented
class PseudoClosing(_GroupOperator):
    """Remove small details whose angles lie clockwise of their surroundings.

    See :func:`~skcolormorph.circular.pseudo_closing`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import PseudoClosing
    >>> PseudoClosing(period=360).fit_transform([[[10, 10, 350, 10]]])[0].ravel()
    array([10, 10, 10, 10])
    """

    _function = staticmethod(pseudo_closing)


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class PseudoReconstruction(_GroupOperator):
    """Remove small details on one side of their surroundings, and keep the outlines of all else.

    This is :func:`~skcolormorph.circular.pseudo_reconstruction` from the image's own pseudo-erosion, or from its
    pseudo-dilation: an opening or a closing by reconstruction.

    {parameters}
    footprint : array or decomposition sequence, optional
        The shape that a detail must hold to stay; by default the cross.
    method : {"dilation", "erosion"}, default="dilation"
        "dilation" removes the details that lie counter-clockwise, and "erosion" those that lie clockwise.

    Examples
    --------
    >>> from skcolormorph.circular import PseudoReconstruction
    >>> PseudoReconstruction(period=360).fit_transform([[[350, 10, 350, 5, 10, 10, 10]]])[0].ravel()
    array([350, 350, 350,   5,  10,  10,  10])
    """

    method: Literal["dilation", "erosion"] = "dilation"

    _takes_dask = False

    @staticmethod
    def _function(angles: np.ndarray, footprint: FootprintLike, *, method: Any, **options: Any) -> np.ndarray:
        seed = (pseudo_dilation if method == "erosion" else pseudo_erosion)(angles, footprint, **options)
        return pseudo_reconstruction(seed, angles, method, **options)


@documented
class PseudoLeveling(_GroupOperator):
    """Remove small details on both sides of their surroundings, and keep the outlines of all else.

    This is :func:`~skcolormorph.circular.pseudo_leveling`, with the image's circular median as the marker.

    {parameters}
    footprint : array or decomposition sequence, optional
        The window of the median; by default the cross.

    Examples
    --------
    >>> from skcolormorph.circular import PseudoLeveling
    >>> PseudoLeveling(period=360).fit_transform([[[0, 0, 20, 0, 0, 340, 0, 0]]])[0].ravel()
    array([0, 0, 0, 0, 0, 0, 0, 0])
    """

    _takes_dask = False

    @staticmethod
    def _function(angles: np.ndarray, footprint: FootprintLike, *, omega: float | None, **options: Any) -> np.ndarray:
        return pseudo_leveling(angles, median(angles, footprint, **options), omega=omega, **options)


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class LabeledOpening(CircularOperator):
    """Mark the regions that hold the footprint and whose angles stay within a sector.

    See :func:`~skcolormorph.circular.labeled_opening`.

    {parameters}
    omega : float, optional
        The width of a sector: at most half the period, by default a quarter.
    residue : bool, default=False
        Give the valid pixels that the opening removes, instead of those that it keeps.

    Examples
    --------
    >>> from skcolormorph import LabeledOpening
    >>> LabeledOpening(omega=20, period=360).fit_transform([[[355, 5, 180, 90, 95]]])[0].ravel()
    array([ True,  True, False,  True,  True])
    """

    omega: float | None = None
    step: float | None = None
    connected: bool = False
    residue: bool = False

    _result = "map"

    @staticmethod
    def _function(*arguments: Any, residue: bool, **options: Any) -> np.ndarray:
        check_switch("residue", residue)
        return (labeled_residue if residue else labeled_opening)(*arguments, **options)


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class CyclicOpening(CircularOperator):
    """Label each pixel by its sector, or as residue where its region is too small for the footprint.

    See :func:`~skcolormorph.circular.cyclic_opening`.

    {parameters}
    n_sectors : int, default=8
        The number of equal sectors, which is also the label of the residue.

    Examples
    --------
    >>> from skcolormorph import CyclicOpening
    >>> CyclicOpening(n_sectors=4, period=360).fit_transform([[[10, 20, 200, 100, 110]]])[0].ravel()
    array([0, 0, 4, 1, 1], dtype=int32)
    """

    n_sectors: int = 8
    connected: bool = False

    _function = staticmethod(cyclic_opening)
    _result = "labels"
    _blank = -1
