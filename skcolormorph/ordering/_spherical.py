"""Valle and Valente's spherical ordering."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..color._spaces import Space
from ..quantale import SphericalQuantale
from ._base import Ordering
from ._reference import locate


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

    Examples
    --------
    >>> from skcolormorph import SphericalOrdering
    >>> SphericalOrdering("red").order([[[255, 0, 0], [0, 0, 255], [255, 165, 0]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    _weight_sign = -1

    def __init__(self, reference: str | ArrayLike = "white", *, color_space: str | None = "lab") -> None:
        self.reference = reference
        self.color_space = color_space

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """Nearness, then the elevations, then the azimuth."""
        quantale = self._quantale(self._space(colors.shape[1]))
        return quantale.criteria(quantale.embed(colors))

    def _quantale(self, space: Space) -> SphericalQuantale:
        return SphericalQuantale(locate(self.reference, space))

    def _element_criteria(self, elements: np.ndarray, space: Space) -> Iterator[np.ndarray]:
        return self._quantale(space).criteria(elements)

    def _check_parameters(self, space: Space) -> None:
        if space.hue is not None:
            raise ValueError(f"A sphere needs Cartesian axes, and {space.name!r} is polar. Use 'lab', 'rgb' or None.")
        locate(self.reference, space)
