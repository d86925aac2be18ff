"""From a class's probability to objects that can be counted, with no setting."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import Pixels, check_number, check_spacing
from ..._kernels.threads import interruptible
from .._regions.limits import COST, check_splittable
from .._regions.measures import read_image_of
from .fragments import cut_into_fragments
from .graph import RegionGraph
from .grid import Grid
from .weights import JOINING, KEEPING, weigh

_ROUNDING = 1e-3  # How far resampling or a sum may leave a probability outside its range.


def detect_objects(
    probability: ArrayLike,
    image: ArrayLike | None = None,
    *,
    diameter: float | None = None,
    spacing: float | Sequence[float] = 1,
) -> np.ndarray:
    """Find the objects in a class's probability or ragged mask, part those that touch, and drop the specks.

    Parameters
    ----------
    probability : array
        For each pixel of a plane or a volume, the probability from 0 to 1 that it lies on an object, such as
        ``model.predict_proba([image])[0][..., 1]``. A mask will do, but tells less. Missing pixels are in no object.
    image : array, optional
        The gray, color or multi-band image, with its channels last. It sharpens the outlines, and shows the seams
        between objects that touch.
    diameter : float, optional
        The objects' usual width, in the unit of ``spacing``; that of a rod is its thickness. By default it is measured.
    spacing : float or sequence of float, default=1
        The size of a pixel along each axis, for volumes whose slices lie further apart than their pixels.

    Returns
    -------
    ndarray of int32
        0 on the background, and 1 to n on the objects, in the order of their first pixels.

    See Also
    --------
    split_objects : Part a clean mask, and keep every pixel of it.
    measure_objects : Make a table of the objects.

    Notes
    -----
    A watershed cuts the smoothed probability at every neck and valley. Neighbors are then joined, the likeliest first,
    by the depth of the neck and the valley between them, and by how well they fit an ellipse and the usual size. What
    is left is kept if it is wide, sure and compact enough: nothing under 3 pixels wide, along any axis.
    See :doc:`/strokes`.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.segmentation import detect_objects
    >>> row, col = np.indices((50, 80))
    >>> disks = (np.hypot(row - 25, col - 24) < 16) | (np.hypot(row - 25, col - 52) < 14)
    >>> noisy = 0.4 * disks + 0.6 * np.random.default_rng(0).random(disks.shape)
    >>> int(detect_objects(noisy).max())
    2
    """
    pixels = check_splittable(Pixels.read_map(probability).require_in_memory("An object can reach across chunks"))
    values = _check_probability(pixels)
    sizes = check_spacing(spacing, values.ndim)
    if diameter is not None:
        check_number("diameter", diameter, 0, above=True)
        if diameter < min(sizes):
            raise ValueError(f"diameter={diameter!r} is less than a pixel. Give it in the unit of spacing={spacing!r}.")
    picture = None if image is None else read_image_of(pixels, image, "`probability`").without_transparent()
    valid, shape = pixels.valid_map, values.shape
    if values.ndim == 3 and 1 in shape:  # A stack of one plane is that plane.
        axis = shape.index(1)
        values, valid, sizes = values.squeeze(axis), valid.squeeze(axis), sizes[:axis] + sizes[axis + 1 :]
        if picture is not None:
            picture = Pixels(picture.stored.squeeze(axis), picture.valid_map.squeeze(axis))
    grid = Grid(valid, np.divide(sizes, min(sizes)))
    radius = None if diameter is None else diameter / 2 / min(sizes)
    return interruptible(partial(_detect, values, picture, grid, radius), COST * values.size).reshape(shape)


def _detect(probability: np.ndarray, image: Pixels | None, grid: Grid, radius: float | None) -> np.ndarray:
    fragments = cut_into_fragments(probability, image, grid, radius)
    if fragments is None:  # With no ground there is nothing to part, and with no object nothing to find.
        is_all_object = 2 * probability.sum() > grid.valid.sum()
        return ndimage.label(grid.valid & is_all_object)[0]
    graph = RegionGraph(fragments, grid.for_objects_of(fragments.radius))
    while True:
        pairs = graph.neighbors()
        if not graph.join_best(pairs, weigh(pairs.clues, JOINING)):
            break
    regions = graph.regions()
    is_object = np.isin(graph.owners, regions.numbers[regions.is_plain | (weigh(regions.clues, KEEPING) > 0)])
    objects = (graph.owners * is_object).astype(np.int32)[fragments.labels]
    return _numbered_in_order(objects * ~fragments.holes)


def _numbered_in_order(labels: np.ndarray) -> np.ndarray:
    found, firsts = np.unique(labels[labels > 0], return_index=True)
    numbers = np.zeros(labels.max() + 1, np.int32)
    numbers[found[np.argsort(firsts)]] = np.arange(1, len(found) + 1)
    return numbers[labels]


def _check_probability(pixels: Pixels) -> np.ndarray:
    """The probabilities as floats, with 0 at missing pixels."""
    values = np.where(pixels.valid_map, pixels.stored[..., 0], pixels.stored.dtype.type(0))
    if values.ndim not in (2, 3):
        raise ValueError(f"`probability` has the shape {values.shape}. Give one plane or volume, of one class.")
    if values.ndim == 3 and values.dtype.kind == "f" and 1 < values.shape[-1] < min(values.shape[:-1]):
        totals = values.sum(axis=-1)[pixels.valid_map.all(axis=-1)]
        if totals.size and np.allclose(totals, 1, atol=_ROUNDING):
            raise ValueError("`probability` holds all classes. Choose that of the objects, as in probability[..., 1].")
    if values.min() >= -_ROUNDING and values.max() <= 1 + _ROUNDING:
        return values.astype(np.float32).clip(0, 1)
    if ((values == 0) | (values == values.max())).all():  # A mask of 0 and 255, say.
        return (values != 0).astype(np.float32)
    raise ValueError(
        f"`probability` runs from {values.min():g} to {values.max():g}. Scale it to run from 0 to 1; "
        "or of a map of classes, choose one, as in detect_objects(labels == 2)."
    )
