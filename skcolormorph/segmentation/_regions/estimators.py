"""The ways to split an image into regions, as scikit-learn steps from images to maps."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, check_switch, load_sample
from ...morphology._operator import Operator
from ...morphology._orderless_step import OrderlessStep
from ...ordering import Ordering
from .hierarchy import region_hierarchy
from .watershed import watershed
from .zones import quasi_flat_zones


@dataclass(eq=False, repr=False)
class Watershed(Operator):
    """Label the regions that flooding the color gradient gives.

    See :func:`~skcolormorph.segmentation.watershed`.

    Parameters
    ----------
    markers : int or array, optional
        How many regions to make, or a map of seeds that serves every image. By default each minimum is a seed.
    min_depth : float, default=0
        Without ``markers``, drop the basins that are shallower than this.
    impose_minima : bool, default=False
        Make the seeds the lowest points, so that one on a slope fills the basin below it.
    footprint : array, optional
        The window of the gradient. The default is the cross.
    ordering : Ordering, optional
        That of the gradient.
    structure : float or array, optional
        Makes the gradient non-flat.
    metric : str, optional
        As for the gradient. With "precomputed", each image is itself the relief.
    connectivity : int, default=1
        Along how many axes at once the water can step to a neighbor.
    compactness : float, default=0
        Greater values give rounder regions.
    watershed_line : bool, default=False
        Part the regions by lines of 0.
    n_jobs : int, optional
        How many images to work on at once.
    verbose : bool, default=False
        Show progress.

    Examples
    --------
    >>> from skcolormorph.segmentation import Watershed
    >>> Watershed(2).fit_transform([[[0, 0, 0, 0, 9, 9, 9]]])[0].tolist()
    [[1, 1, 1, 1, 2, 2, 2]]
    """

    _function = staticmethod(watershed)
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

    def _corner(self, image: Any) -> Any:
        return load_sample(image) if np.ndim(self.markers) else super()._corner(image)  # type: ignore[arg-type]


@dataclass(eq=False, repr=False)
class QuasiFlatZones(OrderlessStep):
    """Label the zones in which the color changes only by small steps.

    See :func:`~skcolormorph.segmentation.quasi_flat_zones`.

    Parameters
    ----------
    alpha : float, default=3
        The greatest difference between two neighbors that joins them.
    omega : float, optional
        The greatest range of a zone. By default there is no bound.
    metric : {"euclidean", "chebyshev"}, default="euclidean"
        ΔE*ab for colors, or the greatest difference in any one stored channel.
    connectivity : int, default=1
        Along how many axes at once a step to a neighbor can go.
    n_jobs : int, optional
        How many images to work on at once.
    verbose : bool, default=False
        Show progress.

    Examples
    --------
    >>> from skcolormorph.segmentation import QuasiFlatZones
    >>> QuasiFlatZones(alpha=2).fit_transform([[[0, 1, 3, 4, 9, 9]]])[0].tolist()
    [[1, 1, 1, 1, 2, 2]]
    """

    _function = staticmethod(quasi_flat_zones)
    _takes_dask = False

    alpha: float = 3
    omega: float | None = None
    _: KW_ONLY
    metric: str = "euclidean"
    connectivity: int = 1
    n_jobs: int | None = None
    verbose: bool = False


def _cut(image: Any, n_regions: int | None, threshold: float | None, precomputed: bool, **options: Any) -> Any:
    check_switch("precomputed", precomputed)
    hierarchy = region_hierarchy(image, image if precomputed else None, **options)
    if n_regions is None and threshold is None:
        return hierarchy.saliency
    return hierarchy.cut(n_regions, threshold=threshold)


@dataclass(eq=False, repr=False)
class RegionHierarchy(Operator):
    """Label one level of an image's nested regions, or map the boundaries of all levels.

    See :func:`~skcolormorph.segmentation.region_hierarchy`. With neither ``n_regions`` nor ``threshold``, each
    image gives its saliency, a float map.

    Parameters
    ----------
    n_regions : int, optional
        How many regions to keep.
    threshold : float, optional
        Instead, keep the boundaries whose saliency is greater than this.
    size_weight : float, default=0.1
        From 0 to 1. The greater it is, the sooner small regions go.
    precomputed : bool, default=False
        Each image is itself a map of strengths, as after a boundary detector in a pipeline.
    ordering : Ordering, optional
        That of the gradient, which gives the strengths otherwise.
    n_jobs : int, optional
        How many images to work on at once.
    verbose : bool, default=False
        Show progress.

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
