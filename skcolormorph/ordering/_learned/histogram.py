"""Benavent, Dura, Vegara and Domingo's ordering by the plain histogram."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import chain

import numpy as np

from ..._kernels.ranking.distinct import find_rows
from .census import Census, TrainingImages, merge_stream
from .frequency import FrequencyOrdering


@dataclass(eq=False, repr=False)
class HistogramOrdering(FrequencyOrdering):
    """The rarer color is the greater.

    The commonest color is the background, so an opening removes small things of any other color. This
    suits maps, drawings and label images; for photographs see :class:`HistogramPotentialOrdering`.

    Parameters
    ----------
    per_image : bool, default=False
        Order each image by its own histogram, rather than by that of the training images.
    color_space : {"auto", "rgb"} or None, default="auto"
        None counts three or four channels as they are, in any range.

    Attributes
    ----------
    colors_ : ndarray of shape (n, channels)
        The colors seen in training. All others have frequency 0.
    frequencies_ : ndarray of shape (n,)
        Their shares of the pixels.

    References
    ----------
    Benavent, Dura, Vegara and Domingo, "Mathematical morphology for color images: an image-dependent approach",
    Mathematical Problems in Engineering, 2012, equation 4.1. doi:10.1155/2012/678326

    Examples
    --------
    >>> from skcolormorph import HistogramOrdering
    >>> HistogramOrdering(per_image=True).weights([[7, 7, 7, 2]])
    array([[0.75, 0.75, 0.75, 0.25]])
    """

    per_image: bool = False
    _: KW_ONLY
    color_space: str | None = "auto"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Minus the frequency."""
        places = find_rows(self.colors_, np.ascontiguousarray(colors))
        yield -np.where(places < 0, 0, self.frequencies_[places])

    def _count(self, images: TrainingImages, shares: Iterator[Census], kept: float) -> None:
        known = [Census(self.colors_, kept * self.frequencies_)] if kept else []
        census = merge_stream(chain(known, shares))
        self.colors_: np.ndarray = census.colors
        self.frequencies_: np.ndarray = census.counts
