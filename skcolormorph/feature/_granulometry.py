"""Pattern spectra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Any, Literal

import numpy as np

from .._base import Batch
from .._base.footprints import ball
from .._base.glossary import documented
from .._order import Ordered
from ..morphology._regional.components import Attribute, by_attribute
from ..ordering import Ordering
from ._sieves import check_sieves, size_names, thresholds_of
from ._volumes import VolumeDescriptor


@documented
@dataclass(eq=False, repr=False)
class Granulometry(VolumeDescriptor):
    """The volume that each larger opening removes, and that each larger closing adds: pattern spectra.

    A peak of the opening spectrum tells the size of the grains of greater colors, and one of the closing
    spectrum the size of the gaps. Each channel's spectrum has a sign, which tells the grains' color: red
    grains on green lose red and gain green. Features run channel, then opening and closing, then size.
    Volumes work too.

    {parameters}
    radii : sequence of int, default=(1, 2, 3, 4, 6, 8, 12, 16)
        The sizes of the footprints, increasing.
    shape : {"disk", "diamond", "square"}, default="disk"
        Their shape. Each diamond or square is a union of the smaller ones; digital disks are so only roughly,
        so their spectrum can dip below zero on a gray image.
    attribute : {"area", "diameter", "height", "elongation"} or callable, optional
        Filter by this measure of regions instead of by footprints, as in
        :func:`~skcolormorph.morphology.attribute_opening`. All thresholds together cost little more than one.
    thresholds : sequence of float, optional
        The attribute's thresholds, increasing. The default for area is 4, 16, 64, 256 and 1024; for diameter 3, 6, 12,
        24 and 48; for height 2, 4, 8, 16 and 32; and for elongation 1.5, 2, 3, 5 and 8.
    color_space : str or None, default="auto"
        Where volumes are summed. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.
        A hue counts as its distance to the ordering's hue reference.
    normalize : bool, default=True
        Divide by each channel's volume in the image, so that sizes may differ. 128 is first added to a* and b*.

    References
    ----------
    Maragos, "Pattern spectrum and multiscale shape representation", IEEE Transactions on Pattern Analysis and Machine
    Intelligence 11(7), 1989. doi:10.1109/34.192465

    Examples
    --------
    A square of three pixels a side survives the opening of radius 1, but not that of radius 2:

    >>> import numpy as np
    >>> from skcolormorph import Granulometry
    >>> grain = np.pad(np.ones((3, 3)), 8)
    >>> Granulometry(radii=[1, 2, 3], shape="square").fit_transform([grain])
    array([[0., 1., 0., 0., 0., 0.]])
    """

    ordering: Ordering | None = None
    _: KW_ONLY
    radii: Sequence[int] = (1, 2, 3, 4, 6, 8, 12, 16)
    shape: Literal["disk", "diamond", "square"] = "disk"
    attribute: Attribute | None = None
    thresholds: Sequence[float] | None = None
    color_space: str | None = "auto"
    normalize: bool = True
    memory: Any = None
    n_jobs: int | None = None
    verbose: bool = False

    def _fit(self, samples: Batch, y: Any) -> None:
        check_sieves(self)
        super()._fit(samples, y)

    def _volumes(self, image: Ordered, planes: np.ndarray) -> np.ndarray:
        opened, closed = (
            np.column_stack([self._change(each, planes) for each in self._filtered(image, opening)])
            for opening in (True, False)
        )
        return self._scaled(np.hstack([np.diff(0 - opened, prepend=0), np.diff(closed, prepend=0)]), planes, if_empty=0)

    def _filtered(self, image: Ordered, opening: bool) -> Iterator[Ordered]:
        """The openings, or else the closings."""
        if self.attribute is not None:
            return by_attribute(image, self.attribute, thresholds_of(self), connectivity=1, opening=opening)
        # A ball is its own mirror image, so the dilation need not flip it.
        balls = (ball(radius, len(image.shape), self.shape, image.shape) for radius in self.radii)
        return (image.extremum(b, greatest=not opening).extremum(b, greatest=opening) for b in balls)

    def _feature_names(self) -> Iterator[str]:
        for channel, operator, size in product(self.channels_, ("opening", "closing"), size_names(self)):
            yield f"{channel} {operator} {size}"
