"""What the defect detector sees of one image: the board, its disturbed grain, and its color details."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from skimage.morphology import convex_hull_image

from ... import circular
from ..._base import Pixels
from ..._base.footprints import ball
from ...circular._angles import Angles
from ...circular._centered import tophat_of
from ...circular._labeled import residue_of
from ...color import convert
from ...morphology import black_tophat, white_tophat
from ...ordering import LexicographicOrdering

# A pixel is background if its contrast to black, or to white, is at most this share of the board's highest.
_BACKGROUND = 0.25
_LEAST_PIECE = 0.1  # As a share of the largest piece. Smaller ones are dust or reflections on the background.
# Disks find blobs by their size. One of the lines lies along the grain, and so passes over the veins.
_FOOTPRINTS = (ball(2, 2), ball(5, 2), ball(12, 2), np.ones((25, 1)), np.ones((1, 25)))
_SMOOTHING = (1, 4)


def shrink(image: np.ndarray, factor: int) -> np.ndarray:
    """The mean of each square of that side; those at the far edges may be partial."""
    for axis in (0, 1):
        starts = np.arange(0, image.shape[axis], factor)
        lengths = np.diff(starts, append=image.shape[axis]).reshape(-1, *[1] * (image.ndim - axis - 1))
        image = np.add.reduceat(image, starts, axis, dtype=np.float64) / lengths
    return image


def shrink_valid(image: np.ndarray, valid: np.ndarray | None, factor: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean of the valid pixels of each square, for an image with channels; and which squares have any."""
    if valid is None:
        means = shrink(image, factor)
        return means, np.ones(means.shape[:2], bool)
    share, sums = shrink(valid, factor)[..., None], shrink(image * valid[..., None], factor)
    return np.divide(sums, share, out=sums, where=share > 0).clip(0, 1), share[..., 0] > 0


def enlarge(image: np.ndarray, factor: int, shape: tuple[int, ...]) -> np.ndarray:
    """Undo the change of size that :func:`shrink` made to an image of that shape."""
    return image[np.ix_(np.arange(shape[0]) // factor, np.arange(shape[1]) // factor)]


@dataclass(eq=False)
class Board:
    """A shrunk sRGB image and the detector's settings. Every map has its shape; angles are in degrees."""

    colors: np.ndarray
    valid: np.ndarray
    background: str | None
    window: int
    step: int
    size: int
    omega: float

    @cached_property
    def lightness(self) -> np.ndarray:
        return convert(self.colors, "lab")[..., 0]

    @cached_property
    def mask(self) -> np.ndarray:
        """The convex hull of what stands out from the background, so a knot at the edge is part of it."""
        if self.background is None or not self.valid.any():
            return self.valid
        contrast = self.lightness if self.background == "dark" else 100 - self.lightness
        pieces, count = ndimage.label(self.valid & (contrast > _BACKGROUND * np.percentile(contrast[self.valid], 99)))
        if count == 0:
            return pieces > 0
        areas = np.bincount(pieces.ravel())
        areas[0] = 0
        hull = convex_hull_image((areas >= _LEAST_PIECE * areas.max())[pieces])
        # The outermost pixels are partly background.
        return ndimage.binary_erosion(hull | ~self.valid, border_value=1) & self.valid

    @cached_property
    def residue(self) -> np.ndarray:
        """The paper's method, with sectors that overlap by half."""
        sector_step = 180 / math.ceil(360 / self.omega)
        residue = residue_of(self._orientations, self._square, self.omega, sector_step, connected=True)
        return enlarge(residue, self.step, self.mask.shape) & self.mask

    def features(self) -> np.ndarray:
        """One row for each pixel of the board: the residue and the top-hats, each smoothed at two scales."""
        if not self.mask.any():
            return np.empty((0, len(_SMOOTHING) * (2 + 2 * len(_FOOTPRINTS))))
        turns = tophat_of(self._orientations, self._square)
        maps = [self.residue.astype(float), enlarge(turns / 90, self.step, self.mask.shape)]

        # The background takes the board's own color, or its edge would be the strongest detail of all.
        filled = np.where(self.mask[..., None], self.colors, np.median(self.colors[self.mask], axis=0))
        ordered = LexicographicOrdering().order(filled)
        exposure = max(np.median(self.lightness[self.mask]), 1)
        for footprint in _FOOTPRINTS:
            maps += [tophat(ordered, footprint) / exposure for tophat in (black_tophat, white_tophat)]
        return np.column_stack([ndimage.gaussian_filter(m, s)[self.mask] for s in _SMOOTHING for m in maps])

    @property
    def _square(self) -> np.ndarray:
        """The footprint, no larger than twice the map: that already covers all of it from any pixel."""
        return np.ones([min(self.size, 2 * side - 1) for side in self._orientations.values.shape])

    @cached_property
    def _orientations(self) -> Angles:
        """The grain goes on beyond the board's sawn edge, so a square may reach mostly past it."""
        degrees, _ = circular.dominant_orientation(
            self.lightness, window=self.window, step=self.step, period=180, mask=self.mask
        )
        return Angles(Pixels.read_map(degrees), 180.0, go_on_unseen=True)
