"""The scikit-learn steps that turn images into angles."""

from dataclasses import dataclass
from typing import Any, Literal

from .._base import FunctionStep, Pixels, check_choice, check_number
from .._base.glossary import documented
from .._base.pixels import as_channels
from ._angles import TURN
from ._hue import hue, saturation
from ._orientation import dominant_orientation


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class Hue(FunctionStep):
    """The hue of color images as one channel, with NaN where a pixel is too gray to have one.

    See :func:`~skcolormorph.circular.hue`. The circular operators take NaN as masked.

    {parameters}
    period : float, default=2π
        The value of one full turn in the result.
    min_chroma : float, default=0.04
        The least difference between a pixel's greatest and least RGB channel, on 0–1, that gives it a hue.
    weights : {"saturation"}, optional
        Add that difference as a second channel, by which ``CircularGradient``, ``CircularTopHat`` and
        ``CircularMedian`` weigh the hues.

    Examples
    --------
    >>> from skimage import data
    >>> from sklearn.pipeline import make_pipeline
    >>> from skcolormorph import CircularGradient, Hue
    >>> make_pipeline(Hue(), CircularGradient()).fit_transform([data.coffee()])[0].shape
    (400, 600, 1)
    """

    period: float = TURN
    min_chroma: float = 0.04
    color_space: str = "hsv"
    weights: Literal["saturation"] | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _result = "angles"

    @staticmethod
    def _function(image: Any, *, weights: str | None, **options: Any) -> Any:
        if weights is None:
            return as_channels(hue(image, **options))
        check_choice("weights", weights, ["saturation"])
        return as_channels(hue(image, **options), saturation(image))


@documented
@dataclass(eq=False, repr=False, kw_only=True)
class DominantOrientation(FunctionStep):
    """The orientation of textures as one channel, reduced ``step`` times, with NaN where there is none.

    See :func:`~skcolormorph.circular.dominant_orientation`. The circular operators take NaN as masked.

    {parameters}
    step : int, default=8
        The distance between frames, in pixels.
    sigma : float, default=1.4
        The width of the Gaussian smoothing.
    min_coherence : float, default=0
        Mask the frames of lower coherence, which is 1 for parallel lines and about 0.64 for noise.
    period : float, default=2π
        The value of a half turn in the result. 180 gives degrees.
    weights : {"coherence"}, optional
        Add the coherence as a second channel, by which ``CircularGradient``, ``CircularTopHat`` and
        ``CircularMedian`` weigh the orientations.

    Examples
    --------
    >>> from skimage import data
    >>> from sklearn.pipeline import make_pipeline
    >>> from skcolormorph import DominantOrientation, LabeledOpening
    >>> make_pipeline(DominantOrientation(), LabeledOpening()).fit_transform([data.brick()])[0].shape
    (64, 64, 1)
    """

    window: int = 16
    step: int = 8
    sigma: float = 1.4
    min_coherence: float = 0.0
    period: float = TURN
    weights: Literal["coherence"] | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _result = "angles"

    @staticmethod
    def _function(image: Any, *, min_coherence: float, weights: str | None, **options: Any) -> Any:
        check_number("min_coherence", min_coherence, 0, 1)
        orientation, coherence = dominant_orientation(image, **options)
        grid = Pixels.read(orientation, None, coherence >= min_coherence)
        orientation = grid.as_map(grid.stored[..., 0])
        if weights is None:
            return as_channels(orientation)
        check_choice("weights", weights, ["coherence"])
        return as_channels(orientation, coherence)
