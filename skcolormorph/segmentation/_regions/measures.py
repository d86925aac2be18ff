"""The size, shape and mean color of numbered objects."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from skimage.measure import regionprops

from ..._base import Pixels, check_spacing, check_switch

_AXES = ("plane", "row", "column")
_WHY_IN_MEMORY = "An object can reach across chunks"

# Benkrid and Crookes's perimeter, as in scikit-image. A border pixel's code is 1, plus 2 for each border pixel beside
# it, plus 10 for each one at its corners. The code says whether the border runs straight, diagonally, or half each.
_STRAIGHT, _DIAGONAL, _BENT = (5, 7, 15, 17, 25, 27), (21, 33), (13, 23)


def measure_objects(
    objects: ArrayLike, image: ArrayLike | None = None, *, spacing: float | Sequence[float] = 1, has_alpha: bool = True
) -> dict[str, np.ndarray]:
    """Measure the size, place, shape and mean color of each numbered object.

    Parameters
    ----------
    objects : array of int
        0 on the background, and each object's number on it, as :func:`detect_objects` gives them; a plane or a volume.
    image : array, optional
        The gray, color or multi-band image in which the objects lie. Its missing pixels count in no mean.
    spacing : float or sequence of float, default=1
        The size of a pixel along each axis. Places, lengths and areas are in its unit.
    has_alpha : bool, default=True
        Whether the last of four channels is alpha, whose 0 makes a pixel missing. False takes it for a band.

    Returns
    -------
    dict of str to ndarray
        A table, as ``pandas.DataFrame`` takes it, with a row for each object in the order of their numbers.

        =======================  ===========================================================================
        Column                   Meaning
        =======================  ===========================================================================
        object                   Its number
        area                     Its area; in a volume, its volume
        plane, row, column       Its centroid. Only a volume has planes.
        diameter                 That of a disk or ball of the same size
        length, width            The longest and shortest axis of the ellipse or ellipsoid with its moments
        perimeter                As in ``skimage.measure.regionprops``; not in a volume
        at border                Whether it touches the image's edge or a missing pixel, and so may be cut off
        mean 1, mean 2, …        The mean of each of the image's channels; NaN if all its pixels are missing
        =======================  ===========================================================================

    See Also
    --------
    detect_objects, split_objects : Number the objects of a probability or a mask.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.segmentation import measure_objects
    >>> objects = np.zeros((6, 8), int)
    >>> objects[1:3, 1:4], objects[4:, 6:] = 1, 2
    >>> table = measure_objects(objects, 10.0 * objects, spacing=0.5)
    >>> table["area"], table["at border"], table["mean 1"]
    (array([1.5, 1. ]), array([False,  True]), array([10., 20.]))
    """
    check_switch("has_alpha", has_alpha)
    labeled = Pixels.read_map(objects).require_in_memory(_WHY_IN_MEMORY)
    numbered, missing = _check_numbers(labeled), ~labeled.valid_map
    sizes = np.array(check_spacing(spacing, numbered.ndim), float)
    pixels = None if image is None else read_image_of(labeled, image, "`objects`")
    if pixels is not None:
        missing |= ~(pixels.without_transparent() if has_alpha else pixels).valid_map

    # Consecutive numbers keep the tables small, whatever numbers the objects have.
    is_object = numbered > 0
    numbers, rows = np.unique(numbered[is_object], return_inverse=True)
    consecutive = np.zeros(numbered.shape, np.int32)
    consecutive[is_object] = rows + 1

    table = {"object": numbers, **_shapes(consecutive, sizes)}
    is_at_border = ndimage.binary_dilation(missing, border_value=True)
    table["at border"] = np.bincount(rows[is_at_border[is_object]], minlength=len(numbers)) > 0
    if pixels is not None:
        counted = ~missing[is_object]
        counts = np.bincount(rows[counted], minlength=len(numbers))
        for channel, values in enumerate(pixels.stored[is_object & ~missing].T, 1):
            sums = np.bincount(rows[counted], values, minlength=len(numbers))
            table[f"mean {channel}"] = np.divide(sums, counts, out=np.full(len(numbers), np.nan), where=counts > 0)
    return table


def _check_numbers(objects: Pixels) -> np.ndarray:
    """The objects' numbers, with 0 at missing pixels."""
    values = objects.stored[..., 0]
    if values.ndim not in (2, 3):
        raise ValueError(f"`objects` has the shape {values.shape}. Give one plane or volume, with no axis of channels.")
    if values.dtype == bool:
        raise TypeError("`objects` is a mask, not numbered objects. Number them first, with split_objects(mask).")
    values = np.where(objects.valid_map, values, values.dtype.type(0))
    if values.min() < 0 or (values.dtype.kind == "f" and (values % 1).any()):
        raise ValueError("`objects` holds fractions or negative numbers. Number the objects from 1, on a ground of 0.")
    return values.astype(np.int64) if values.dtype.kind == "f" else values


def read_image_of(objects: Pixels, image: Any, name: str) -> Pixels:
    """The image that goes with a map of objects, which errors call by a ``name``."""
    image, shape = objects.align(image), objects.shape
    pixels = Pixels.read(image, channel_axis=None if np.shape(image) == shape else -1).require_in_memory(_WHY_IN_MEMORY)
    if pixels.shape != shape:
        raise ValueError(
            f"The image has the shape {np.shape(image)}, but {name} has {shape}. "
            "Give the image in which the objects were found, with its channels last."
        )
    return pixels


def _shapes(objects: np.ndarray, sizes: np.ndarray) -> dict[str, np.ndarray]:
    regions = regionprops(objects, spacing=sizes)
    per_axis = (len(regions), objects.ndim)
    centroids = np.reshape([region.centroid for region in regions], per_axis)
    covariances = np.reshape([_covariance(region.image, sizes) for region in regions], (*per_axis, objects.ndim))
    # A solid ellipse's variance along an axis is length² / 16, and an ellipsoid's is length² / 20.
    axis_lengths = 2 * np.sqrt((objects.ndim + 2) * np.linalg.eigvalsh(covariances).clip(min=0))
    table = {
        "area": np.array([region.area for region in regions], float),
        **dict(zip(_AXES[-objects.ndim :], centroids.T, strict=True)),
        "diameter": np.array([region.equivalent_diameter_area for region in regions], float),
        "length": axis_lengths[:, -1],
        "width": axis_lengths[:, 0],
    }
    if objects.ndim == 2:
        table["perimeter"] = np.array([_perimeter(region.image, *sizes) for region in regions], float)
    return table


def _covariance(mask: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    return np.cov(np.argwhere(mask).T * sizes[:, None], bias=True)


def _perimeter(mask: np.ndarray, pixel_height: float, pixel_width: float) -> float:
    """scikit-image's estimate, extended to pixels that are not square."""
    border = mask & ~ndimage.binary_erosion(mask)

    def count_neighbors(kernel: list[list[int]]) -> np.ndarray:
        return ndimage.convolve(border.view(np.uint8), kernel, mode="constant")[border]

    vertical, horizontal = count_neighbors([[1], [0], [1]]), count_neighbors([[1, 0, 1]])
    codes = 1 + 2 * (vertical + horizontal) + 10 * count_neighbors([[1, 0, 1], [0, 0, 0], [1, 0, 1]])
    straight = (vertical * pixel_height + horizontal * pixel_width) / np.maximum(vertical + horizontal, 1)
    diagonal = np.hypot(pixel_height, pixel_width)
    kinds = [np.isin(codes, each) for each in (_STRAIGHT, _DIAGONAL, _BENT)]
    return float(np.select(kinds, [straight, diagonal, (straight + diagonal) / 2]).sum())
