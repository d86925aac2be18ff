"""Erosion, dilation, opening and closing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList
from ..._base.glossary import documented
from .._operand import Operand
from .._probe import Mode, Probe

if TYPE_CHECKING:
    from ...ordering import Ordering


@documented
def erosion(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the least color of its window, ⋀ f(x + b).

    A pixel costs one or two comparisons per row of the footprint, and no more than a few for rectangles and
    lines of any size.

    {parameters}

    {colors}

    References
    ----------
    van Herk, "A fast algorithm for local minimum and maximum filters on rectangular and octagonal kernels", Pattern
    Recognition Letters 13(7), 1992. doi:10.1016/0167-8655(92)90069-C

    Urbach and Wilkinson, "Efficient 2-D grayscale morphological transformations with arbitrary flat structuring
    elements", IEEE Transactions on Image Processing 17(1), 2008. doi:10.1109/TIP.2007.912582

    Examples
    --------
    >>> from skcolormorph.morphology import erosion
    >>> yellow_blue = [[[255, 255, 0], [0, 0, 255]]]
    >>> erosion(yellow_blue).tolist()
    [[[0, 0, 255], [0, 0, 255]]]
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(Probe.erode, operand.probe(footprint, structure, mode), passes=1)


@documented
def dilation(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the greatest color of its mirrored window, ⋁ f(x − b).

    The mirroring makes it the adjoint of :func:`erosion` for every footprint.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import dilation
    >>> from skcolormorph import ReferenceOrdering
    >>> yellow_blue = [[[255, 255, 0], [0, 0, 255]]]
    >>> dilation(yellow_blue, ordering=ReferenceOrdering("navy")).tolist()
    [[[0, 0, 255], [0, 0, 255]]]
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(Probe.dilate, operand.probe(footprint, structure, mode), passes=1)


@documented
def opening(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove the greater colors wherever the footprint does not fit in them: dilate the erosion.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import opening
    >>> opening([[0, 9, 0, 5, 5, 5]], np.ones((1, 3)))
    array([[0, 0, 0, 5, 5, 5]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(Probe.open, operand.probe(footprint, structure, mode), passes=2)


@documented
def closing(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Fill in the lesser colors wherever the footprint does not fit in them: erode the dilation.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import closing
    >>> closing([[9, 0, 9, 5, 5, 5]], np.ones((1, 3)))
    array([[9, 9, 9, 5, 5, 5]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(Probe.close, operand.probe(footprint, structure, mode), passes=2)
