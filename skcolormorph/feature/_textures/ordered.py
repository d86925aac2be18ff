"""The measures of the color texture descriptor that filter whole colors, under any ordering."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._base.footprints import ball, pair
from ..._kernels.texture.covariance import pair_changes
from ..._kernels.texture.measures import look_up, nearest_in_blocks
from ..._order import Ordered, OrderedImage, Palette, ordered_of
from . import measures
from .bands import Bands
from .pictures import Planes, crop_and_fill

_DISKS = {radius: ball(radius, 2) for radius in measures.RADII}
_DISTANCES = (1, 3)
_DIRECTIONS = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1) if down or across]


@dataclass(frozen=True, eq=False)
class OrderedPicture:
    """A 2-D ordered ``image``, and a function ``lab`` that gives the L*a*b* planes of it or of a filtered copy."""

    image: Ordered
    lab: Callable[[Ordered], np.ndarray]
    is_shrunk: bool = False

    @classmethod
    def read(cls, ordered: OrderedImage, bands: Bands | None = None) -> Self:
        """The image with the pixels that ``read_picture`` gives; or with those of its ``bands``, and their planes."""
        image = ordered_of(ordered) if bands else ordered_of(ordered).without_transparent()
        planes, valid = crop_and_fill(np.moveaxis(image.planes, 0, -1), image.valid)
        image = Ordered(*image.lattice.trimmed(np.ascontiguousarray(np.moveaxis(planes, -1, 0))), valid)
        if not isinstance(image.lattice, Palette):
            return cls(image, lambda each: _lab_table(each, bands).reshape(3, *each.shape))
        table = _lab_table(image, bands)
        return cls(image, lambda each: look_up(table, each.planes[0]))

    def shrunk(self, factor: int, means: Planes) -> Self:
        """Keep the pixel nearest to each block's mean. The mean itself would be a new color, without a rank."""
        if factor == 1:
            return self
        image = self.image
        chosen = nearest_in_blocks(self.lab(image), image.planes[0], image.valid, means.values, factor)
        planes = image.planes.reshape(len(image.planes), -1).take(chosen, axis=1)
        return replace(self, image=Ordered(planes, image.lattice, means.valid), is_shrunk=True)

    def measure(self) -> measures.Blocks:
        """Residues, pattern spectra, covariances and patterns. Of a shrunk image, couplings would be too noisy."""
        planes = Planes(self.lab(self.image), self.image.valid)
        filtered = [[self.lab(each) for each in self._operators(radius)] for radius in measures.RADII]
        for family in (
            measures.residues(planes, filtered[0], coupled=not self.is_shrunk),
            measures.spectra(planes, [[lab[0] for lab in four] for four in filtered]),
            self._covariances(planes),
            measures.patterns(Planes(self.image.planes[:1].astype(np.float32), planes.valid), "rank", "greater"),
        ):
            for names, values in family:
                yield (f"ordered {name}" for name in names), values

    def _operators(self, radius: int) -> tuple[Ordered, ...]:
        footprint = _DISKS[radius]
        eroded, dilated = (self.image.extremum(footprint, greatest) for greatest in (False, True))
        return eroded, dilated, eroded.extremum(footprint, True), dilated.extremum(footprint, False)

    def _covariances(self, planes: Planes) -> measures.Blocks:
        """What the erosion by a pair of points adds to the mean of each channel, pooled over the directions."""
        image = self.image
        offsets = np.multiply.outer(_DISTANCES, _DIRECTIONS).reshape(-1, 2)
        if image.order.is_total:
            changes = pair_changes(image.planes[0], planes.values, offsets, False, image.valid)
        else:
            eroded = (self.lab(image.extremum(pair(offset), False)) for offset in offsets)
            changes = np.transpose([planes.rows(each - planes.values).sum(axis=1, dtype=float) for each in eroded])
        means = changes.reshape(3, len(_DISTANCES), -1).mean(axis=-1) / planes.rows(planes.values[0]).size
        yield measures.phrases(measures.CHANNELS, "covariance", _DISTANCES), np.arcsinh(10 * means)


def _lab_table(image: Ordered, bands: Bands | None) -> np.ndarray:
    if bands:
        return bands.mix(image.measure("values")[0])
    return image.measure("lab")[0].T.astype(np.float32, order="C")
