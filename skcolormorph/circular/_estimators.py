"""The circular operators as scikit-learn steps. NaN marks the masked pixels of a sample."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from .._base import Batch, FootprintLike, ImageTransformer, check_image, restore_layout
from ._angles import TURN
from ._centered import center, gradient, median, tophat
from ._docs import documented
from ._labeled import cyclic_opening, labeled_opening, labeled_residue
from ._pseudo import pseudo_closing, pseudo_dilation, pseudo_erosion, pseudo_opening


class _CircularOperator(ImageTransformer):
    """Calls ``_function`` on each sample's one channel, with the estimator's parameters."""

    _function: ClassVar[Callable[..., np.ndarray]]
    _takes_dask = True
    _gives_angles = True  # Angles keep the sample's layout; any other map has a channel axis.

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        period: float = TURN,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.footprint = footprint
        self.period = period
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, samples: Batch, y: Any) -> None:
        # The function checks the parameters. The footprint waits for an image, whose axes it must match.
        self._call(np.zeros(1), footprint=None)

    def _transform_one(self, image: Any) -> np.ndarray:
        angles = check_image(image, allow_nan=True)
        if angles.shape[-1] != 1:
            raise ValueError(
                f"{type(self).__name__} takes one channel of angles, not {angles.shape[-1]}. "
                "Put a Hue or DominantOrientation step before it."
            )
        result = self._call(angles[..., 0], self.footprint)[..., None]
        return restore_layout(result, image) if self._gives_angles else result

    def _call(self, angles: np.ndarray, footprint: FootprintLike) -> np.ndarray:
        options = self.get_params(deep=False)
        del options["footprint"], options["n_jobs"], options["verbose"]
        return type(self)._function(angles, footprint, **options)


class _GroupOperator(_CircularOperator):
    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        omega: float | None = None,
        period: float = TURN,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, period=period, n_jobs=n_jobs, verbose=verbose)
        self.omega = omega


@documented
class CircularGradient(_CircularOperator):
    """Half the range of the angular distances from each pixel to its neighbors.

    See :func:`~skcolormorph.circular.gradient`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularGradient
    >>> CircularGradient(period=360).fit_transform([[[358, 358, 2, 2]]])[0].ravel()
    array([0., 2., 2., 0.])
    """

    _function = staticmethod(gradient)
    _gives_angles = False


@documented
class CircularTopHat(_CircularOperator):
    """How far each angle stands out, in details too small for the footprint.

    See :func:`~skcolormorph.circular.tophat`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularTopHat
    >>> CircularTopHat(period=360).fit_transform([[[355, 355, 15, 355, 355]]])[0].ravel()
    array([ 0.,  0., 20.,  0.,  0.])
    """

    _function = staticmethod(tophat)
    _gives_angles = False


@documented
class CircularMedian(_CircularOperator):
    """The angle of each window with the least sum of distances to the others.

    See :func:`~skcolormorph.circular.median`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularMedian
    >>> CircularMedian(period=360).fit_transform([[[358, 358, 170, 2, 2]]])[0].ravel()
    array([358, 358,   2,   2,   2])
    """

    _function = staticmethod(median)


@documented
class CircularCenter(_CircularOperator):
    """Move each angle that lies outside its neighbors' arc to the nearer end.

    See :func:`~skcolormorph.circular.center`.

    {parameters}

    Examples
    --------
    >>> from skcolormorph import CircularCenter
    >>> CircularCenter(period=360).fit_transform([[[350, 350, 90, 10, 10]]])[0].ravel()
    array([350, 350,  10,  10,  10])
    """

    _function = staticmethod(center)

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        omega: float | None = None,
        conditional: bool = True,
        period: float = TURN,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, period=period, n_jobs=n_jobs, verbose=verbose)
        self.omega = omega
        self.conditional = conditional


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
class LabeledOpening(_CircularOperator):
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

    _gives_angles = False

    @staticmethod
    def _function(*arguments: Any, residue: bool, **options: Any) -> np.ndarray:
        return (labeled_residue if residue else labeled_opening)(*arguments, **options)

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        omega: float | None = None,
        step: float | None = None,
        connected: bool = False,
        residue: bool = False,
        period: float = TURN,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, period=period, n_jobs=n_jobs, verbose=verbose)
        self.omega = omega
        self.step = step
        self.connected = connected
        self.residue = residue


@documented
class CyclicOpening(_CircularOperator):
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

    _function = staticmethod(cyclic_opening)
    _gives_angles = False

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        n_sectors: int = 8,
        connected: bool = False,
        period: float = TURN,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, period=period, n_jobs=n_jobs, verbose=verbose)
        self.n_sectors = n_sectors
        self.connected = connected
