"""Valle and Valente's spherical ordering."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...color._spaces import Space
from ...quantale import SphericalQuantale
from ...quantale._spherical import radius
from .._base import Ordering
from .reference import locate


@dataclass(eq=False, repr=False)
class SphericalOrdering(Ordering):
    """The color nearer to a reference is the greater, in an algebra that allows non-flat operators.

    Flat operators act almost as with :class:`ReferenceOrdering`. A ``structure`` such as 1.2 multiplies
    the neighbors' distances to the reference in a dilation and divides them in an erosion, so that only
    changes of more than that factor count.

    Parameters
    ----------
    reference : str or array, default="white"
        A CSS name, a hex string, three integers on 0–255 or three floats on 0–1. With ``color_space=None``,
        a vector in the image's own units.
    color_space : {"lab", "rgb"} or None, default="lab"
        The space of the sphere. None takes any number of channels as they are.

    References
    ----------
    Valle and Valente, "Mathematical morphology on the spherical CIELab quantale with an application in color image
    boundary detection", Journal of Mathematical Imaging and Vision, 2017, equations 24 to 26.
    doi:10.1007/s10851-016-0674-4

    Examples
    --------
    >>> from skcolormorph import SphericalOrdering
    >>> SphericalOrdering("red").order([[[255, 0, 0], [0, 0, 255], [255, 165, 0]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    _weight_sign = -1

    reference: str | ArrayLike = "white"
    _: KW_ONLY
    color_space: str | None = "lab"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Nearness, then the elevations, then the azimuth."""
        algebra = self._algebra(self._space(colors.shape[1]))
        yield -radius(colors, algebra.reference)  # Most colors never need their angles.
        yield from islice(algebra.criteria(algebra.embed(colors)), 1, None)

    def _algebra(self, space: Space) -> SphericalQuantale:
        return SphericalQuantale(locate(self.reference, space))

    def _details(self, space: Space) -> dict[str, Any]:
        return {"element_criteria": self._algebra(space).criteria}

    def _check_parameters(self, space: Space) -> None:
        if space.hue is not None:
            raise ValueError(f"A sphere needs Cartesian axes, and {space.name!r} is polar. Use 'lab', 'rgb' or None.")
        locate(self.reference, space)
