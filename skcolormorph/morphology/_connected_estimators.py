"""The connected operators as scikit-learn transformers."""

from typing import Any

from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils import get_tags

from .._base import Batch, FootprintLike
from ..ordering import Ordering
from ._connected import area_closing, area_opening, closing_by_reconstruction, leveling, opening_by_reconstruction
from ._docs import documented
from ._operator import Operator, WindowOperator


class _ByReconstruction(WindowOperator):
    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        connectivity: int = 1,
        ordering: Ordering | None = None,
        structure: ArrayLike | None = None,
        mode: str = "ignore",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, ordering=ordering, structure=structure, mode=mode, n_jobs=n_jobs, verbose=verbose)
        self.connectivity = connectivity


class _ByArea(Operator):
    def __init__(
        self,
        area_threshold: int = 64,
        connectivity: int = 1,
        *,
        ordering: Ordering | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.area_threshold = area_threshold
        self.connectivity = connectivity
        self.ordering = ordering
        self.n_jobs = n_jobs
        self.verbose = verbose


@documented
class OpeningByReconstruction(_ByReconstruction):
    """Remove narrow regions of greater colors, whole. See :func:`opening_by_reconstruction`.

    {parameters}
    """

    _function = staticmethod(opening_by_reconstruction)


@documented
class ClosingByReconstruction(_ByReconstruction):
    """Fill narrow regions of lesser colors, whole. See :func:`closing_by_reconstruction`.

    {parameters}
    """

    _function = staticmethod(closing_by_reconstruction)


@documented
class AreaOpening(_ByArea):
    """Remove small regions of greater colors. See :func:`area_opening`.

    {parameters}
    """

    _function = staticmethod(area_opening)


@documented
class AreaClosing(_ByArea):
    """Fill small regions of lesser colors. See :func:`area_closing`.

    {parameters}
    """

    _function = staticmethod(area_closing)


@documented
class Leveling(Operator):
    """Simplify images while keeping their edges in place. See :func:`leveling`.

    {parameters}
    footprint : array or decomposition sequence, optional
        The default marker is the image opened and then closed by this footprint, by default the cross.
    marker : transformer, optional
        Makes each image's marker instead, such as ``Median(disk(5))``.
    """

    _function = staticmethod(leveling)

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        marker: Any = None,
        slope: float = 0,
        ordering: Ordering | None = None,
        mode: str = "ignore",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.footprint = footprint
        self.marker = marker
        self.slope = slope
        self.ordering = ordering
        self.mode = mode
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, samples: Batch, y: Any) -> None:
        super()._fit(samples, y)
        if self.marker is not None and not hasattr(self.marker, "transform"):
            raise TypeError(
                "Leveling's `marker` is a transformer, such as Median(). For a marker image, call leveling."
            )
        self.marker_ = None if self.marker is None else clone(self.marker).fit(samples, y)

    def _needs_fit(self) -> bool:
        return super()._needs_fit() or (hasattr(self.marker, "transform") and get_tags(self.marker).requires_fit)

    def _arguments(self, image: Any) -> dict[str, Any]:
        marker = getattr(self, "marker_", self.marker)
        return super()._arguments(image) | {"marker": None if marker is None else marker.transform([image])[0]}
