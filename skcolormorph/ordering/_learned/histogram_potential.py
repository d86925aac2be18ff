"""Benavent, Dura, Vegara and Domingo's ordering by the smoothed histogram."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from scipy import fft

from ..._base import check_choice, check_number
from ...color._spaces import Space
from .._cascades.cascade import ScaledOrdering, cut
from .census import Census, TrainingImages
from .frequency import FrequencyOrdering

_MOST_CELLS = 2**26  # Of the padded cube, of which the transform holds about four float64 copies.


@dataclass(eq=False, repr=False)
class HistogramPotentialOrdering(FrequencyOrdering, ScaledOrdering):
    """The color further from the common ones is the greater.

    Every training pixel is a charge in color space, with a potential of 1 / r**exponent at r bins, and 1
    in its own bin. The lower total potential is the greater color, so shades of a common color count as
    common too.

    Parameters
    ----------
    color_space : {"rgb", "lab"} or None, default="rgb"
        The space of the histogram. None takes a few channels as they are.
    bins : int, default=100
        Bins along each channel.
    exponent : float, default=2
        How fast a charge's influence falls with distance, under the "power" kernel.
    metric : {"euclidean", "mahalanobis"}, default="euclidean"
        The distance between bins. "mahalanobis" is scaled so that it is at least the Euclidean one.
    kernel : {"power", "gaussian", "exponential"}, default="power"
        A charge's potential at r bins: the paper's 1 / r**exponent, exp(−r² / 2w²) or exp(−r / w). The last two
        reach only a few widths, and colors that are further from all training colors tie.
    bandwidth : float, default=0.05
        The width w of those two kernels, as a share of a channel's range.
    per_image : bool, default=False
        Order each image by its own potential, rather than by that of the training images.

    Attributes
    ----------
    histogram_ : ndarray of shape (bins,) * channels
        The share of the training pixels in each bin.
    potential_ : ndarray of shape (bins,) * channels
        The potential in each bin, to 12 decimals.

    References
    ----------
    Benavent, Dura, Vegara and Domingo, "Mathematical morphology for color images: an image-dependent approach",
    Mathematical Problems in Engineering, 2012, equations 4.2 and 4.3. doi:10.1155/2012/678326

    Examples
    --------
    >>> from skcolormorph import HistogramPotentialOrdering
    >>> ordering = HistogramPotentialOrdering(bins=20).fit([[[[0, 160, 0]]]])
    >>> ordering.order([[[255, 0, 0], [0, 160, 0], [0, 130, 20]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    color_space: str | None = "rgb"
    _: KW_ONLY
    bins: int = 100
    exponent: float = 2
    metric: str = "euclidean"
    kernel: str = "power"
    bandwidth: float = 0.05
    per_image: bool = False

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Minus the potential of the color's bin."""
        yield -self.potential_[self._bins(colors, len(self.potential_))]

    def _bins(self, colors: np.ndarray, bins: int) -> tuple[np.ndarray, ...]:
        low, high = self._ranges(self._space(colors.shape[1])).T
        return tuple(cut((colors - low) / (high - low), bins).astype(np.intp).T)

    def _count(self, images: TrainingImages, shares: Iterator[Census], kept: float) -> None:
        if not kept:
            self._learn_ranges(images)
        histogram = kept * self.histogram_ if kept else None
        for colors, weights in shares:
            histogram = np.zeros((self.bins,) * colors.shape[1]) if histogram is None else histogram
            np.add.at(histogram, self._bins(colors, len(histogram)), weights)
        self.histogram_: np.ndarray = np.asarray(histogram)
        precision = _precision(self.histogram_) if self.metric == "mahalanobis" else np.eye(self.histogram_.ndim)
        self.potential_ = _potential(self.histogram_, precision, self._kernel)

    def _kernel(self, squares: np.ndarray) -> np.ndarray:
        """A charge's potential, from the squares of the distances to it."""
        if self.kernel == "power":
            return 1 / np.maximum(squares, 1) ** (self.exponent / 2)
        scaled_squares = squares / (self.bandwidth * self.bins) ** 2
        return np.exp(-scaled_squares / 2 if self.kernel == "gaussian" else -np.sqrt(scaled_squares))

    def _check_parameters(self, space: Space) -> None:
        super()._check_parameters(space)
        check_choice("kernel", self.kernel, ["power", "gaussian", "exponential"])
        check_number("bandwidth", self.bandwidth, 1e-6)
        unused = "bandwidth" if self.kernel == "power" else "exponent"
        if getattr(self, unused) != getattr(HistogramPotentialOrdering, unused):
            warnings.warn(f"kernel={self.kernel!r} has no use for `{unused}`.", stacklevel=2)
        check_number("bins", self.bins, 1, integer=True)
        check_number("exponent", self.exponent, 0, above=True)
        check_choice("metric", self.metric, ["euclidean", "mahalanobis"])
        if space.hue is not None:
            raise ValueError(
                f"The histogram has Cartesian axes, and {space.name!r} is polar. Use 'rgb', 'lab' or None."
            )
        channels = len(space.channels)
        if (2 * int(self.bins)) ** channels > _MOST_CELLS:
            most = int(_MOST_CELLS ** (1 / channels) / 2)
            fewer = f"Use bins={most} or fewer, or " if most > 1 else "Reduce the channels first, or "
            raise ValueError(
                f"A histogram of {self.bins} bins on each of {channels} channels is too large to hold. "
                f"{fewer}use DepthOrdering, which finds rare colors in any number of bands."
            )


def _precision(histogram: np.ndarray) -> np.ndarray:
    """The inverse covariance of the bins, scaled so that no step between bins is shorter than 1."""
    bins = np.nonzero(histogram)
    spread = np.atleast_2d(np.cov(bins, aweights=histogram[bins], bias=True))
    spread += np.eye(histogram.ndim) / 12  # The variance within a bin, which also keeps it regular.
    return np.linalg.inv(spread) * np.linalg.eigvalsh(spread).max()


def _potential(histogram: np.ndarray, precision: np.ndarray, kernel: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """(4.2) and (4.3), as a convolution on a cube so large that nothing wraps around."""
    bins, ndim = len(histogram), histogram.ndim
    size = fft.next_fast_len(2 * bins - 1, real=True)
    steps = np.meshgrid(*[np.rint(fft.fftfreq(size) * size)] * ndim, indexing="ij", sparse=True)
    squares = sum(precision[i, j] * steps[i] * steps[j] for i in range(ndim) for j in range(ndim) if precision[i, j])
    spectrum = fft.rfftn(kernel(np.asarray(squares)))
    spectrum *= fft.rfftn(histogram, (size,) * ndim)
    potential = fft.irfftn(spectrum, (size,) * ndim, overwrite_x=True)[(slice(bins),) * ndim]
    return potential.round(12)  # The transform's noise is about 1e-16.
