"""The connected operators as scikit-learn transformers."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils import get_tags

from ..._base import Batch, FootprintLike
from ..._base.glossary import documented
from ...ordering import Ordering
from .._operator import Operator
from .._probe import Mode
from .attributes import (
    area_closing,
    area_opening,
    attribute_closing,
    attribute_opening,
    clear_border,
    fill_holes,
    grain_filter,
)
from .components import Attribute
from .reconstruction import closing_by_reconstruction, leveling, opening_by_reconstruction


@dataclass(eq=False, repr=False)
class _ByReconstruction(Operator):
    footprint: FootprintLike = None
    _: KW_ONLY
    connectivity: int = 1
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@dataclass(eq=False, repr=False)
class _ByArea(Operator):
    area_threshold: int = 64
    connectivity: int = 1
    _: KW_ONLY
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False


@dataclass(eq=False, repr=False)
class _ByAttribute(Operator):
    attribute: Attribute = "area"
    threshold: float = 64
    connectivity: int = 1
    _: KW_ONLY
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False

    def _arguments(self, image: Any) -> dict[str, Any]:
        if np.ndim(self.threshold):
            raise ValueError(
                f"{type(self).__name__} takes one threshold. For several, use "
                "MorphologicalProfile(attribute=..., thresholds=...)."
            )
        return super()._arguments(image)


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
class AttributeOpening(_ByAttribute):
    """Remove regions of greater colors by their size, contrast or shape. See :func:`attribute_opening`.

    {parameters}
    """

    _function = staticmethod(attribute_opening)


@documented
class AttributeClosing(_ByAttribute):
    """Fill regions of lesser colors by their size, contrast or shape. See :func:`attribute_closing`.

    {parameters}
    """

    _function = staticmethod(attribute_closing)


@documented
@dataclass(eq=False, repr=False)
class GrainFilter(Operator):
    """Remove light and dark specks at once. See :func:`grain_filter`.

    {parameters}
    """

    _function = staticmethod(grain_filter)

    area_threshold: int = 64
    _: KW_ONLY
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class FillHoles(Operator):
    """Fill the regions of lesser colors that do not reach the border. See :func:`fill_holes`.

    {parameters}
    """

    _function = staticmethod(fill_holes)

    connectivity: int = 1
    _: KW_ONLY
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class ClearBorder(Operator):
    """Remove the objects of greater colors that touch the border. See :func:`clear_border`.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    h : float, default=0
        By how much a pixel that stays has to stand out, in the ordering's weights. Set it above the noise.
    """

    _function = staticmethod(clear_border)

    connectivity: int | None = None
    _: KW_ONLY
    h: float = 0
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class Leveling(Operator):
    """Simplify images while keeping their edges in place. See :func:`leveling`.

    {parameters}
    footprint : array or decomposition sequence, optional
        The default marker is the image opened and then closed by this footprint, by default the cross.
    marker : transformer, optional
        Makes each image's marker instead, such as ``Median(disk(5))``.
    """

    _function = staticmethod(leveling)

    footprint: FootprintLike = None
    _: KW_ONLY
    marker: Any = None
    slope: float = 0
    ordering: Ordering | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False

    def _fit_parts(self, samples: Batch, y: Any) -> None:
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
