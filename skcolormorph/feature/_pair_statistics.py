"""What ``MorphologicalCovariance(statistics="all")`` adds to the volumes.

Of the erosions by a pair of points and by the opposite pair, one replaces the greater of two colors by the lesser,
whichever that is. So the size of the changes is the difference between the two colors, under every total order.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from .._base import Pixels
from .._kernels.texture.covariance import pair_moments
from ..color._spaces import LAB
from ._textures.measures import FAINT, PERCENTILES, Blocks, phrases

_SIZES = ("mean absolute change", "mean root change", "mean square change")


def measure_pairs(image: Pixels, is_color: bool, offsets: np.ndarray) -> np.ndarray:
    """The features of an image, for offsets that are ``(angles, distances, 2)``."""
    blocks = _blocks(image, is_color, offsets, range(offsets.shape[1]))
    # Features that a gray image lacks must be equal, or a scaler would blow their rounding noise up.
    return np.concatenate([values.ravel() for _, values in blocks]).round(9)


def name_pairs(n_channels: int, is_color: bool, offsets: np.ndarray, distances: Sequence[int]) -> Iterator[str]:
    pixel = Pixels(np.zeros((1, 1, n_channels)))
    return (name for names, _ in _blocks(pixel, is_color, offsets, distances) for name in names)


def _blocks(image: Pixels, is_color: bool, offsets: np.ndarray, distances: Sequence[int]) -> Blocks:
    values = np.moveaxis(LAB.encode(image.colors) if is_color else image.colors.astype(np.float64), -1, 0)
    channels = LAB.channels if is_color else [str(number) for number in range(len(values))]
    rows = values.reshape(len(values), -1) if image.valid is None else values[:, image.valid]
    mean = rows.mean(axis=1, keepdims=True)
    # Channels of any range are measured on the scale of L*, so that FAINT is faint for them too.
    unit = np.ones_like(mean) if is_color else np.abs(rows).max(axis=1, keepdims=True) / 100
    unit[unit == 0] = 1
    planes = ((values - mean[..., None]) / unit[..., None]).astype(np.float32, order="C")

    moments = pair_moments(planes, offsets.reshape(-1, 2), image.valid).reshape(len(planes), 5, *offsets.shape[:2])
    yield from _sizes(moments, unit, channels, distances)
    yield from _couplings(moments.mean(axis=2), channels, distances)
    yield from _levels(
        planes.reshape(len(planes), -1) if image.valid is None else planes[:, image.valid], mean, unit, channels
    )


def _sizes(moments: np.ndarray, unit: np.ndarray, channels: Sequence[str], distances: Sequence[int]) -> Blocks:
    """How large the changes are, as logarithms, and how much that varies with the direction."""
    root, absolute, square = np.moveaxis(moments[:, :3], 1, 0)
    logs = np.log(np.stack([absolute, root**2, np.sqrt(square)], axis=1) + FAINT)
    # All of these rise and fall with the contrast. As ratios to each other they say what else there is to say, and a
    # classifier that scales each feature on its own can hear it.
    sizes = logs.mean(axis=2)
    sizes[:, 1:] -= sizes[:, :1]
    sizes[:, 0] += np.log(unit)
    steps = [f"distance {distances[0]}", *(f"from distance {near} to {far}" for near, far in pairwise(distances))]
    yield phrases(channels, _SIZES, steps), np.diff(sizes, prepend=0)
    if moments.shape[2] > 1:
        yield phrases(channels, "anisotropy of", _SIZES, "distance", distances), logs.std(axis=2)


def _couplings(moments: np.ndarray, channels: Sequence[str], distances: Sequence[int]) -> Blocks:
    """The correlations of each channel's changes with the next channel's: of their values, and of their roots."""
    count = len(channels) if len(channels) > 2 else len(channels) - 1
    root, absolute, square, root_product, product = np.moveaxis(moments, 1, 0)
    power, root_variance = square + FAINT**2, np.maximum(absolute - root**2, 0) + FAINT**2
    of_values = product / np.sqrt(power * np.roll(power, -1, axis=0))
    root_covariance = root_product - root * np.roll(root, -1, axis=0)
    of_roots = root_covariance / np.sqrt(root_variance * np.roll(root_variance, -1, axis=0))
    pairs = [f"{one} with {other}" for one, other in pairwise([*channels, channels[0]])][:count]
    yield phrases("coupling of changes of", pairs, "distance", distances), np.arctanh(0.99 * of_values[:count])
    yield phrases("coupling of root changes of", pairs, "distance", distances), of_roots[:count]


def _levels(rows: np.ndarray, mean: np.ndarray, unit: np.ndarray, channels: Sequence[str]) -> Blocks:
    """The shape of each channel's histogram, from its values less the ``mean``, in the ``unit``."""
    percentiles = np.sort(rows)[:, rows.shape[1] * np.array(PERCENTILES) // 100].astype(np.float64)
    yield phrases(channels, "percentile", PERCENTILES), mean + unit * percentiles
    gaps = (f"{low} to {high}" for low, high in pairwise(PERCENTILES))
    yield phrases(channels, "range of percentiles", gaps), np.log(unit * (np.diff(percentiles) + 10 * FAINT))
    squares = rows * rows
    second, third, fourth = (each.mean(axis=1).astype(np.float64) for each in (squares, squares * rows, squares**2))
    spread = np.sqrt(second) + FAINT
    yield phrases(channels, "mean"), mean
    yield phrases(channels, "spread"), np.log(unit[:, 0] * spread)
    yield phrases(channels, "skewness"), np.arcsinh(third / spread**3)
    yield phrases(channels, "kurtosis"), np.log(fourth / spread**4 + FAINT)
