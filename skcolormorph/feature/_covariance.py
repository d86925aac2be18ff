"""Aptoula and Lefèvre's vectorial covariance."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Any, Literal

import numpy as np

from .._base import Batch, Pixels, check_choice, check_number, check_plane, check_switch
from .._base.footprints import pair
from .._base.glossary import documented
from .._kernels.texture.covariance import pair_changes
from .._order import Ordered
from ..color._spaces import get_space
from ..ordering import Ordering
from ..ordering._user import what_is_described
from ._checks import check_sizes
from ._memory.descriptor import Part, is_selective
from ._pair_statistics import measure_pairs, name_pairs
from ._volumes import VolumeDescriptor, volumes

_DISTANCES = tuple(range(1, 50, 2))


@documented
@dataclass(eq=False, repr=False)
class MorphologicalCovariance(VolumeDescriptor):
    """The volume of an image eroded by a pair of points, for each distance and direction between them.

    Peaks of the curve tell a texture's period, and its first slope how fine the grain is. Features run
    channel, then operator, then angle, then distance. A pixel whose partner lies outside the image keeps
    its color.

    The volumes alone can classify worse than a color histogram. For a classifier, set
    ``distances=(1, 2, 4, 8), pooled=True, statistics="all"``.

    {parameters}
    distances : sequence of int, default=(1, 3, ..., 49)
        Pixels between the two points, along the axis on which they are farther apart.
    angles : sequence of float, default=(0, 45, 90, 135)
        Directions in degrees, counter-clockwise from the rows.
    operator : {"erosion", "dilation", "both"}, default="erosion"
        Whether the lesser color of each pair counts, or the greater.
    pooled : bool, default=False
        Average over the angles and their opposites. With the default angles, flips and quarter turns then
        change nothing, and other turns little.
    color_space : str or None, default="auto"
        Where volumes are summed. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.
        A hue counts as its distance to the ordering's hue reference.
    normalize : bool, default=True
        Divide by each channel's volume in the image, so that sizes may differ. 128 is first added to a* and b*.
    statistics : {"volume", "all"}, default="volume"
        "volume" is the paper's descriptor. "all" adds, after those features, how large the erosion's changes are at
        each distance, how they vary with direction and go together across channels, and the levels of the image's own
        colors. They are measured in L*a*b* for color, and in the channels' own units otherwise.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equations 12 and
    13.

    Examples
    --------
    Stripes with a period of four pixels:

    >>> import numpy as np
    >>> from skcolormorph import MorphologicalCovariance
    >>> stripes = np.tile([9, 9, 0, 0], (8, 4))
    >>> MorphologicalCovariance(distances=[1, 2, 3, 4], angles=[0]).fit_transform([stripes])
    array([[0.5, 0. , 0.5, 1. ]])
    """

    ordering: Ordering | None = None
    _: KW_ONLY
    distances: Sequence[int] = _DISTANCES
    angles: Sequence[float] = (0, 45, 90, 135)
    operator: Literal["erosion", "dilation", "both"] = "erosion"
    pooled: bool = False
    color_space: str | None = "auto"
    normalize: bool = True
    statistics: Literal["volume", "all"] = "volume"
    memory: Any = None
    n_jobs: int | None = None
    verbose: bool = False

    _settings_of_order = ("operator", "normalize")

    def _fit(self, samples: Batch, y: Any) -> None:
        check_choice("operator", self.operator, ["erosion", "dilation", "both"])
        check_choice("statistics", self.statistics, ["volume", "all"])
        check_switch("pooled", self.pooled)
        distances = check_sizes("distances", self.distances)
        if np.ndim(self.angles) != 1 or not 0 < len(set(self.angles)) == len(self.angles):
            raise ValueError(f"angles={self.angles!r} is not allowed. Give distinct degrees, such as (0, 45, 90, 135).")
        for angle in self.angles:
            check_number("each of angles", angle)
        super()._fit(samples, y)

        radians = np.radians(self.angles)
        steps = np.column_stack([-np.sin(radians), np.cos(radians)])
        steps /= np.abs(steps).max(axis=1, keepdims=True)
        if self.pooled:  # Opposite pairs differ in which border keeps its colors.
            steps = np.concatenate([steps, -steps])
        self.offsets_ = np.rint(steps[:, None] * np.array(distances)[:, None]).astype(np.int64)

    def _parts(self) -> list[Part]:
        return ["order", "colors"] if self.statistics == "all" else ["order"]

    def _measure(self, image: Any, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        rows = super()._measure(image, parts) if "order" in parts else {}
        if "colors" in parts:
            is_shape = is_selective(image, self._ordering)
            pixels = Pixels.read(what_is_described(self._ordered(image)) if is_shape else image)
            pixels = pixels.without_transparent() if self._reads_color else pixels
            rows["colors"] = measure_pairs(pixels, self._reads_color, self.offsets_[: len(self.angles)])
        return rows

    @property
    def _reads_color(self) -> bool:
        return not self.channels_[0].isdigit()  # Channels that are taken as they are have numbers for names.

    def _volumes(self, image: Ordered, planes: np.ndarray) -> np.ndarray:
        check_plane(image.shape, "Granulometry")
        changes = np.hstack([self._changes(image, planes, name == "dilation") for name in self._operators()])
        if self.pooled:
            changes = changes.reshape(len(planes), -1, *self.offsets_.shape[:2]).mean(axis=2).reshape(len(planes), -1)
        return self._scaled(volumes(planes)[:, None] + changes, planes, if_empty=1)

    def _changes(self, image: Ordered, planes: np.ndarray, greatest: bool) -> np.ndarray:
        """What each pair adds to each channel's volume."""
        offsets = self.offsets_.reshape(-1, 2)
        partners = -offsets if greatest else offsets  # Dilation reads x − v.
        if image.order.is_total:
            return pair_changes(image.planes[0], planes, partners, greatest, image.valid)
        spaces = {image.order.space.name, get_space(self.color_space, image.n_channels).name}
        if image.order.marginal and spaces <= {"", "rgb"}:
            return np.vstack([pair_changes(plane, plane[None], partners, greatest, image.valid) for plane in planes])

        changes = np.zeros((len(planes), len(offsets)))
        for index in np.flatnonzero((np.abs(offsets) < image.shape).all(axis=1)):
            changes[:, index] = self._change(image.extremum(pair(partners[index]), greatest), planes)
        return changes

    def _operators(self) -> list[str]:
        return ["erosion", "dilation"] if self.operator == "both" else [self.operator]

    def _feature_names(self) -> Iterator[str]:
        directions = ["pooled"] if self.pooled else [f"at {angle:g} deg" for angle in self.angles]
        for channel, operator, direction, d in product(self.channels_, self._operators(), directions, self.distances):
            yield f"{channel} {operator} {direction} distance {d}"
        if self.statistics == "all":
            offsets = self.offsets_[: len(self.angles)]
            yield from name_pairs(len(self.channels_), self._reads_color, offsets, self.distances)
