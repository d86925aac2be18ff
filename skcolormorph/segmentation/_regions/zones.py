"""Regions of nearly one color."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import Pixels, check_choice, check_number
from ..._base.glossary import documented
from ..._kernels.graphs.zones import close_pairs, components, within_range
from ..._kernels.neighbors import Neighbors
from ..._kernels.threads import interruptible
from ...color import convert
from .limits import COST, check_splittable, from_least

_AT_ONCE = 2**14  # Colors whose conversion stays within the cache.


@documented
def quasi_flat_zones(
    image: ArrayLike,
    alpha: float,
    omega: float | None = None,
    *,
    metric: Literal["euclidean", "chebyshev"] = "euclidean",
    connectivity: int = 1,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> np.ndarray:
    """Split an image into zones in which the color changes only by small steps.

    Neighbors that differ by at most ``alpha`` are in one zone. Small steps can lead from black to white, so
    ``omega`` bounds a zone's whole range: where that is exceeded, ``alpha`` is lowered until it is not.

    {parameters}
    alpha : float
        The greatest difference between two neighbors that joins them. 0 gives the zones of exactly one color.
    metric : {"euclidean", "chebyshev"}, default="euclidean"
        How two colors differ. "euclidean" is ΔE*ab for three or four channels, with opacity as a fourth
        coordinate on 0–100, and in the image's own units otherwise. "chebyshev" is Soille's rule: the greatest
        difference in any one channel, as it is stored.

    Returns
    -------
    ndarray of int32
        Each pixel's zone, numbered from 1 in scan order; 0 where it is missing.

    References
    ----------
    P. Soille, "Constrained connectivity for hierarchical image partitioning and simplification", IEEE
    Transactions on Pattern Analysis and Machine Intelligence 30(7), 2008. doi:10.1109/TPAMI.2007.70817

    Examples
    --------
    >>> from skcolormorph.segmentation import quasi_flat_zones
    >>> ramp = [[0, 1, 3, 4, 9, 9]]
    >>> quasi_flat_zones(ramp, alpha=2).tolist()
    [[1, 1, 1, 1, 2, 2]]
    >>> quasi_flat_zones(ramp, alpha=2, omega=3).tolist()
    [[1, 1, 2, 2, 3, 3]]
    """
    check_number("alpha", alpha, 0)
    if omega is not None:
        check_number("omega", omega, 0)
    check_choice("metric", metric, ["euclidean", "chebyshev"])
    pixels = check_splittable(Pixels.read(image, channel_axis, mask))
    *shape, n_channels = pixels.stored.shape
    check_number("connectivity", connectivity, 1, len(shape), integer=True)

    grid = Neighbors(tuple(shape), ndimage.generate_binary_structure(len(shape), connectivity))
    euclidean = metric == "euclidean" and n_channels > 1

    def label() -> np.ndarray:
        colors = np.pad(pixels.colors, [(1, 1)] * len(shape) + [(0, 0)], mode="edge").reshape(-1, n_channels)
        values = _perceived(colors) if euclidean and n_channels in (3, 4) else from_least(colors).astype(np.float64)
        valid = grid.pad(pixels.valid_map, False, bool)
        step = float(alpha if omega is None else min(alpha, omega))
        pairs, differences = close_pairs(values, valid, grid.steps[grid.steps > 0], step, euclidean)
        if omega is not None:
            pairs = pairs.compress(within_range(values, pairs, differences, float(omega), euclidean), 0)
        return np.ascontiguousarray(grid.crop(components(valid, pairs)))

    return pixels.as_map(interruptible(label, COST * np.prod(shape)), 0)


def _perceived(colors: np.ndarray) -> np.ndarray:
    """L*a*b*, and any opacity on the scale of L*. What is fully transparent has no color."""
    lab = np.empty(colors.shape)
    try:
        for start in range(0, len(colors), _AT_ONCE):
            lab[start : start + _AT_ONCE, :3] = convert(colors[start : start + _AT_ONCE], "lab")
    except ValueError as error:
        raise ValueError(
            f"These {colors.shape[-1]} channels of {colors.dtype} are not sRGB, so they have no ΔE. "
            "Give uint8, uint16 or floats in [0, 1], or set metric='chebyshev' to compare them as they are."
        ) from error
    if colors.shape[-1] == 4:
        lab[:, 3] = 100 * convert(colors[:, 3:], "rgb")[:, 0]
        lab[lab[:, 3] == 0] = 0
    return lab
