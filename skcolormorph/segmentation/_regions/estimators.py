"""The ways to split an image into regions, as scikit-learn steps from images to maps."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, FunctionStep, ResultKind, check_switch, load_sample
from ..._base.glossary import documented
from ...morphology._operator import Operator
from ...ordering import Ordering
from .hierarchy import region_hierarchy
from .watershed import watershed
from .zones import quasi_flat_zones


@documented
@dataclass(eq=False, repr=False)
class Watershed(Operator):
    """Label the regions that flooding the color gradient gives.

    See :func:`~skcolormorph.segmentation.watershed`. A map of ``markers`` serves every image.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.segmentation import Watershed
    >>> Watershed(2).fit_transform([[[0, 0, 0, 0, 9, 9, 9]]])[0].tolist()
    [[1, 1, 1, 1, 2, 2, 2]]
    """

    _function = staticmethod(watershed)
    _result = "labels"
    _takes_dask = False

    markers: int | ArrayLike | None = None
    _: KW_ONLY
    min_depth: float = 0
    impose_minima: bool = False
    footprint: FootprintLike = None
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    metric: str | None = None
    connectivity: int = 1
    compactness: float = 0
    watershed_line: bool = False
    n_jobs: int | None = None
    verbose: bool = False

    def _trial_image(self, image: Any) -> Any:
        return load_sample(image) if np.ndim(self.markers) else super()._trial_image(image)  # type: ignore[arg-type]


@documented
@dataclass(eq=False, repr=False)
class QuasiFlatZones(FunctionStep):
    """Label the zones in which the color changes only by small steps.

    See :func:`~skcolormorph.segmentation.quasi_flat_zones`.

    {parameters}
    alpha : float, default=3
        The greatest difference between two neighbors that joins them.
    metric : {"euclidean", "chebyshev"}, default="euclidean"
        ΔE*ab for colors, or the greatest difference in any one stored channel.

    Examples
    --------
    >>> from skcolormorph.segmentation import QuasiFlatZones
    >>> QuasiFlatZones(alpha=2).fit_transform([[[0, 1, 3, 4, 9, 9]]])[0].tolist()
    [[1, 1, 1, 1, 2, 2]]
    """

    _function = staticmethod(quasi_flat_zones)
    _result = "labels"
    _takes_dask = False

    alpha: float = 3
    omega: float | None = None
    _: KW_ONLY
    metric: Literal["euclidean", "chebyshev"] = "euclidean"
    connectivity: int = 1
    n_jobs: int | None = None
    verbose: bool = False


def _cut(image: Any, n_regions: int | None, threshold: float | None, precomputed: bool, **options: Any) -> Any:
    check_switch("precomputed", precomputed)
    hierarchy = region_hierarchy(image, image if precomputed else None, **options)
    if n_regions is None and threshold is None:
        return hierarchy.saliency
    return hierarchy.cut(n_regions, threshold=threshold)


@documented
@dataclass(eq=False, repr=False)
class RegionHierarchy(Operator):
    """Label one level of an image's nested regions, or map the boundaries of all levels.

    See :func:`~skcolormorph.segmentation.region_hierarchy`. With neither ``n_regions`` nor ``threshold``, each
    image gives its saliency, a float map.

    {parameters}
    n_regions : int, optional
        How many regions to keep.
    threshold : float, optional
        Instead, keep the boundaries whose saliency is greater than this.
    precomputed : bool, default=False
        Each image is itself a map of strengths, as after a boundary detector in a pipeline.

    Examples
    --------
    >>> from skcolormorph.segmentation import RegionHierarchy
    >>> RegionHierarchy(2).fit_transform([[[0, 0, 0, 2, 2, 2, 9, 9, 9]]])[0].tolist()
    [[1, 1, 1, 1, 1, 1, 2, 2, 2]]
    """

    _function = staticmethod(_cut)
    _takes_dask = False

    n_regions: int | None = None
    _: KW_ONLY
    threshold: float | None = None
    size_weight: float = 0.1
    precomputed: bool = False
    ordering: Ordering | None = None
    n_jobs: int | None = None
    verbose: bool = False

    def _result_kind(self) -> ResultKind:
        return "map" if self.n_regions is None and self.threshold is None else "labels"
