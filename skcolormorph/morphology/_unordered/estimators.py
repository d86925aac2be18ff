"""The filters that need no order, as scikit-learn steps."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

from sklearn.base import clone
from sklearn.utils import get_tags

from ..._base import Batch, FootprintLike, FunctionStep, ImageTransformer, Pixels, check_footprint, load_sample
from ..._base.glossary import documented
from ...color._encoding import blank_hidden, has_alpha
from ...ordering import MarginalOrdering
from .._local.estimators import OCCO
from .filters import DistanceMetric, remove_impulses, snap_colors, vector_median


@documented
@dataclass(eq=False, repr=False)
class VectorMedian(FunctionStep):
    """The color of each window with the least sum of distances to the others. See :func:`vector_median`.

    It has no use for an order: an ordered image counts as its colors.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.morphology import VectorMedian
    >>> VectorMedian().fit_transform([[[[200, 0, 0], [0, 0, 255], [250, 0, 0]]]])[0][0, 1]
    array([200,   0,   0])
    """

    footprint: FootprintLike = None
    _: KW_ONLY
    metric: DistanceMetric | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(vector_median)


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class RemoveImpulses(FunctionStep):
    """Replace only the pixels that are unlike their neighbors. See :func:`remove_impulses`.

    It has no use for an order: an ordered image counts as its colors.

    {parameters}

    Examples
    --------
    >>> from skcolormorph.morphology import RemoveImpulses
    >>> RemoveImpulses().fit_transform([[[10, 12, 14], [11, 250, 15], [12, 14, 16]]])[0][1]
    array([11, 12, 15])
    """

    n_jobs: int | None = None
    verbose: bool = False

    _function = staticmethod(remove_impulses)


@documented
@dataclass(eq=False, repr=False)
class SnapColors(ImageTransformer):
    """Run a filter, and make it invent no color. See :func:`snap_colors`.

    {parameters}
    transformer : transformer, optional
        A step from images to images of the same shape. The default is a per-channel OCCO, against Gaussian noise.
    footprint : array or decomposition sequence, optional
        Where to look for colors; by default the cross. To keep most of a denoiser's gain, give 5×5 or more. The
        transformer has a footprint of its own.

    Attributes
    ----------
    transformer_ : transformer
        The fitted clone of ``transformer``.

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph.metrics import false_color_rate
    >>> from skcolormorph.morphology import SnapColors
    >>> false_color_rate(data.coffee(), SnapColors().fit_transform([data.coffee()])[0])
    0.0
    """

    transformer: Any = None
    footprint: FootprintLike = None
    _: KW_ONLY
    n_jobs: int | None = None
    verbose: bool = False

    _takes_dask = True

    def _fit(self, samples: Batch, y: Any) -> None:
        check_footprint(self.footprint, Pixels.read(load_sample(samples[0], lazy=True)).stored.ndim - 1)
        self.transformer_ = clone(self._chosen()).fit(samples, y)

    def _chosen(self) -> Any:
        if self.transformer is None:
            return OCCO(ordering=MarginalOrdering())
        if not hasattr(self.transformer, "transform"):
            raise TypeError(
                f"transformer={self.transformer!r} is not allowed. Give a step such as Median(); for a function "
                "of a batch of images, scikit-learn's FunctionTransformer makes one."
            )
        return self.transformer

    def _needs_fit(self) -> bool:
        return hasattr(self.transformer, "transform") and get_tags(self.transformer).requires_fit

    def _transform_one(self, image: Any) -> Any:
        transformer = self.transformer_ if hasattr(self, "transformer_") else self._chosen()
        source = image
        if self.transformer is None and has_alpha((pixels := Pixels.read(image)).stored):
            source = pixels.as_image(blank_hidden(pixels.stored))  # The default filter is blind to alpha.
        return snap_colors(transformer.transform([source])[0], image, self.footprint)
