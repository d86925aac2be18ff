"""An image of any number of bands, as the texture descriptor reads it.

Nothing here is learned, and the bands' units do not matter to the measures of texture. So an image has the same
features in every fold, and in every collection.
"""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Self

import numpy as np

from ..._base import Pixels, check_plane
from ..._kernels.texture.disks import disk_operators
from ...color._encoding import SRGB_CHANNELS
from . import measures
from .pictures import Planes, crop_and_fill

_CONTRAST = 10  # The spread that each band is given: about that of a texture's L*.
_LIMIT = 120  # The kernels pack a plane as they do a* and b*, within ±128.
_MOST_TEXTURED = 16  # More bands than these are averaged with their neighbors before their grain is measured.


def are_bands(n_channels: int, color_space: str | None) -> bool:
    """Whether so many channels are read as they are, rather than as gray, RGB or RGBA."""
    return color_space is None or n_channels not in SRGB_CHANNELS


@dataclass(frozen=True, eq=False)
class Bands:
    """The ``values``, channels last, cropped and filled as by `crop_and_fill`; and each band's mean and spread."""

    values: np.ndarray
    valid: np.ndarray | None
    mean: np.ndarray
    spread: np.ndarray

    @classmethod
    def read(cls, image: Any) -> Self:
        pixels = Pixels.read(image)
        check_plane(pixels.shape, "Granulometry")
        values, valid = crop_and_fill(pixels.colors, pixels.valid)
        values = values.astype(np.float64)
        counted = values.reshape(-1, pixels.n_channels) if valid is None else values[valid]
        mean = counted.mean(axis=0)
        # A flat band is given a spread far below that of any sensor's noise, so that its logarithm is finite.
        return cls(values, valid, mean, np.maximum(counted.std(axis=0), 1e-4 * (np.abs(mean).mean() or 1)))

    def mix(self, spectra: np.ndarray) -> np.ndarray:
        """Three planes that stand in for L*, a* and b*, channels first, of spectra in this image's units.

        They are the first terms of a cosine series along the standardized bands: their mean, the first bands against
        the last, and the outer bands against the middle ones.
        """
        count = len(self.mean)
        cosines = np.cos(np.pi * np.outer(np.arange(3), np.arange(count) + 0.5) / count) * [[1], [2], [2]]
        cosines[count:] = 0
        return self._combined(spectra, cosines / count)

    def mixed_planes(self) -> Planes:
        return Planes(self.mix(self.values), self.valid)

    def own_planes(self) -> Planes:
        """Each band, standardized; or of many, the mean of each run of neighbors."""
        count, runs = len(self.mean), self._runs()
        shares = [np.isin(np.arange(count), run) / len(run) for run in runs]
        return Planes(self._combined(self.values, np.array(shares)), self.valid)

    def levels(self) -> measures.Blocks:
        """The spectrum, its shape, how much each band varies, and the contrast of each two."""
        names = [f"band {band}" for band in range(len(self.mean))]
        yield measures.phrases(names, "mean"), self.mean
        yield measures.phrases(names, "share of the spectrum"), self.mean / (np.abs(self.mean).mean() or 1)
        runs, run_names = self._runs(), self._run_names()
        yield measures.phrases(run_names, "spread"), np.array([np.log(self.spread[run]).mean() for run in runs])
        # Such as the vegetation index. They hardly change with the light.
        means = np.array([self.mean[run].mean() for run in runs])
        one, other = (means[each] for each in np.triu_indices(len(runs), 1))
        sums = np.abs(one) + np.abs(other)
        pairs = (f"normalized difference of {first} and {second}" for first, second in combinations(run_names, 2))
        yield pairs, np.divide(one - other, sums, out=np.zeros_like(sums), where=sums > 0)

    def grain(self, planes: Planes) -> measures.Blocks:
        """The mean residues of `own_planes`, which may be shrunk."""
        roots = np.sqrt(np.abs(disk_operators(planes.values, 1, planes.valid) - planes.values))
        means = planes.rows(roots).mean(axis=1, dtype=np.float64).reshape(4, -1).T
        yield measures.phrases(self._run_names(), measures.RESIDUES, "mean"), np.log(means + measures.FAINT)

    def _combined(self, spectra: np.ndarray, weights: np.ndarray) -> np.ndarray:
        planes = np.tensordot(weights * (_CONTRAST / self.spread), spectra - self.mean, axes=(1, -1))
        return np.clip(planes, -_LIMIT, _LIMIT).astype(np.float32, order="C")

    def _runs(self) -> list[np.ndarray]:
        return np.array_split(np.arange(len(self.mean)), min(len(self.mean), _MOST_TEXTURED))

    def _run_names(self) -> Collection[str]:
        return [f"band {run[0]}" if len(run) == 1 else f"bands {run[0]} to {run[-1]}" for run in self._runs()]
