"""The baseline that ignores where colors are."""

from collections.abc import Collection, Iterator
from itertools import product
from typing import Any

import numpy as np

from .._base import Batch, check_number
from .._base.glossary import documented
from ..color._encoding import to_counts
from ._memory.descriptor import CachingDescriptor, Part
from ._textures.pictures import read_picture


@documented
class ColorHistogram(CachingDescriptor):
    """The square root of an image's RGB histogram: the baseline that a texture descriptor has to beat.

    The Euclidean distance between two rows is √2 times the Hellinger distance between the histograms.
    A gray counts as a color. Masked, NaN and fully transparent pixels are not counted. A histogram has no use for
    an ordering: it counts the colors of an ordered image as those of any other.

    {parameters}
    bins : int, default=16
        The number of bins along each of R, G and B, at most 64.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import ColorHistogram
    >>> black_white = np.array([[0, 255, 255, 255]], np.uint8)
    >>> ColorHistogram(2).fit_transform([black_white]) ** 2
    array([[0.25, 0.  , 0.  , 0.  , 0.  , 0.  , 0.  , 0.75]])
    """

    def __init__(self, bins: int = 16, *, memory: Any = None, n_jobs: int | None = None, verbose: bool = False) -> None:
        self.bins = bins
        self.memory = memory
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _fit(self, samples: Batch, y: Any) -> None:
        check_number("bins", self.bins, 1, 64, integer=True)
        super()._fit(samples, y)
        self.bins_ = int(self.bins)

    def _parts(self) -> list[Part]:
        return ["colors"]

    def _measure(self, image: Any, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        bins = self.bins_
        colors, valid = read_picture(image)
        pixels = colors if valid is None else colors[valid]
        red, green, blue = ((to_counts(pixels).reshape(-1, 3).astype(np.int32) * bins) >> 16).T
        return {"colors": np.sqrt(np.bincount((red * bins + green) * bins + blue, minlength=bins**3) / len(red))}

    def _feature_names(self) -> Iterator[str]:
        return (f"bin R{red} G{green} B{blue}" for red, green, blue in product(range(self.bins_), repeat=3))
