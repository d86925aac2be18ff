"""Telling impulses from the details of a picture."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..._kernels.flat import impulses as kernels
from ..._kernels.flat.extrema import extremum
from ..._kernels.neighbors import Neighbors

_PASSES = 2
_SURROUNDINGS = 41**2  # Pixels from which the range of values, and the amount of noise, are judged.


class _Settings(NamedTuple):
    """Distances are in 255ths of the range. All were chosen on the training photographs of BSDS500."""

    alike: tuple[float, float]  # The distances in lightness and in chroma at which neighbors are a quarter alike.
    floors: tuple[float, float]  # Added to the variance of a pixel's neighbors, in lightness and in chroma.
    threshold: float
    at_extremes: float  # How much more suspect a pixel is that is the darkest or brightest of its surroundings.
    suspects_weight: float


_GRAY = _Settings((27, 27), (16.0, 16.0), 2.5, 8, 0.06)
_COLOR = _Settings((36, 20), (200.0, 3.0), 7, 4, 0.015)  # Unlike impulses, details vary most in lightness.


def reach(ndim: int) -> int:
    """How far away a pixel can affect the result."""
    return 2 * _radius(ndim) + _PASSES + 1


def find_replacements(channels: list[np.ndarray], valid: np.ndarray) -> tuple[Neighbors, np.ndarray]:
    """A layout, and in it the step from each impulse to the neighbor that replaces it; 0 at all other pixels."""
    neighbors = ndimage.generate_binary_structure(valid.ndim, 2 if valid.ndim == 2 else 1)
    neighbors[(1,) * valid.ndim] = False
    layout = Neighbors(valid.shape, neighbors, trim=True)
    settings = _GRAY if len(channels) == 1 else _COLOR
    bands, alpha = (channels[:3], channels[3:]) if len(channels) == 4 else (channels, [])
    mean = sum(bands[1:], bands[0]) / np.float32(len(bands))
    planes = layout.stack([mean, *(band - mean for band in bands if len(bands) > 1), *alpha], 0)
    unit, extreme = (layout.pad(each, 0) for each in _judge_range(bands, valid))
    present = layout.pad(valid, 0, np.float32)
    cost = 10 * len(planes)

    gains = np.array([settings.alike[0] ** -2, *[settings.alike[1] ** -2 / len(bands)] * (len(planes) - 1)], np.float32)
    support = np.ones_like(present)
    layout.run(kernels.support, planes, layout.steps, unit, present, gains, support, cost=cost)
    lone = valid & (layout.crop(support) < 0.01)
    noise = layout.pad(_count_around(lone) / np.maximum(_count_around(valid), 1), 0)

    # The more noise there is, the less it takes to be an impulse, and the more alike two impulses can be by chance.
    suspicion = np.sqrt(noise / 10) / (support + 0.1) * present * (support < 0.1 + 12 * noise)
    suspicion *= 1 + extreme * np.float32(settings.at_extremes - 1)
    impulses = (suspicion > 0) & ((support < 0.24) | extreme)
    surprise = np.zeros_like(present)
    offsets = np.argwhere(layout.mask) - np.array(layout.mask.shape) // 2
    nearness = (1 / np.square(offsets).sum(axis=1)).astype(np.float32)
    floors = settings.floors[0], settings.floors[1] * len(bands)
    for _ in range(_PASSES):
        weights = present - impulses * np.float32(1 - settings.suspects_weight)
        layout.run(kernels.surprise, planes, layout.steps, nearness, unit, weights, *floors, surprise, cost=cost)
        impulses = surprise * suspicion > settings.threshold

    steps = np.zeros(len(present), np.int64)
    sound = (present > 0) & ~impulses
    layout.run(kernels.choose, planes, layout.steps, nearness**3, unit, len(bands), impulses, sound, steps, cost=cost)
    return layout, steps


def _radius(ndim: int) -> int:
    return round(_SURROUNDINGS ** (1 / ndim)) // 2


def _judge_range(bands: list[np.ndarray], valid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A 255th of the range that holds 0 and the values around each pixel, and whether the pixel has an extreme."""
    box = np.ones((2 * _radius(valid.ndim) + 1,) * valid.ndim, bool)
    high = np.where(valid, reduce(np.maximum, bands), -np.inf)
    low = np.where(valid, reduce(np.minimum, bands), np.inf)
    highest, lowest = extremum(high, box, greatest=True), extremum(low, box, greatest=False)
    unit = (np.maximum(highest, 0) - np.minimum(lowest, 0)) / 255
    return np.maximum(unit, 1e-18), (high == highest) | (low == lowest)


def _count_around(flags: np.ndarray) -> np.ndarray:
    """How many are set in each pixel's surroundings. In integers, the sums do not depend on where a block starts."""
    radius, counts = _radius(flags.ndim), flags
    for axis in range(flags.ndim):
        padding = [(radius + 1, radius) if other == axis else (0, 0) for other in range(flags.ndim)]
        running = np.moveaxis(np.pad(counts, padding).cumsum(axis, np.uint16), axis, 0)  # Overflows cancel.
        counts = np.moveaxis(running[2 * radius + 1 :] - running[: -2 * radius - 1], 0, axis)
    return counts.astype(np.float32)
