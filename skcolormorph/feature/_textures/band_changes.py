"""What another sensor, light or sample does to an image of bands. Each change takes floats, channels last."""

import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import ndimage

from ...color._encoding import store
from .bands import Bands

Step: TypeAlias = tuple[Callable[[np.ndarray, Any], np.ndarray], Any]


def _zoom(values: np.ndarray, factor: float) -> np.ndarray:
    """An enlargement keeps the image's size, and shows its middle."""
    if factor < 1:
        values = _blur(values, (1 / factor - 1) / 2)  # Against aliasing.
    shape = np.maximum(np.rint(np.array(values.shape[:2]) * min(factor, 1)), 1).astype(int)
    return _resample(values, np.eye(2) / factor, shape)


def _rotate(values: np.ndarray, degrees: float) -> np.ndarray:
    """The greatest square that the turned image fills."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    side = max(int(min(values.shape[:2]) / (abs(cosine) + abs(sine))), 1)
    return _resample(values, np.array([[cosine, sine], [-sine, cosine]]), np.array([side, side]))


def _resample(values: np.ndarray, matrix: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """Interpolate all bands at once, bilinearly. The ``matrix`` maps offsets from the new middle to the old."""
    last = np.array(values.shape[:2]) - 1
    offsets = np.moveaxis(np.indices(shape.tolist()), 0, -1) - (shape - 1) / 2
    places = np.clip(offsets @ matrix.T + last / 2, 0, last)
    before = places.astype(int)
    (top, left), (bottom, right) = (np.moveaxis(each, -1, 0) for each in (before, np.minimum(before + 1, last)))
    down, across = np.moveaxis(places - before, -1, 0)[..., None]
    upper, lower = (values[row, left] * (1 - across) + values[row, right] * across for row in (top, bottom))
    return upper * (1 - down) + lower * down


def _relight(values: np.ndarray, gains: Any) -> np.ndarray:
    """Multiply by gains, which are spread evenly from the first band to the last."""
    return values * np.interp(np.linspace(0, len(gains) - 1, values.shape[-1]), range(len(gains)), gains)


def _blur(values: np.ndarray, sigma: float) -> np.ndarray:
    return ndimage.gaussian_filter(values, sigma, truncate=3, axes=(0, 1))


def _sharpen(values: np.ndarray, sigma: float) -> np.ndarray:
    return 2 * values - _blur(values, sigma)


def _add_noise(values: np.ndarray, share: float) -> np.ndarray:
    """The noise's spread is a share of each band's own."""
    return values + share * values.std(axis=(0, 1)) * seeded_by(values).standard_normal(values.shape)


def altered_bands(image: Any, number: int, signal: Collection[str]) -> np.ndarray:
    """The image under several random changes, which its pixels and the ``number`` seed."""
    return _apply(lambda values: _draw(seeded_by(values, number), signal), image)


def _draw(rng: np.random.Generator, signal: Collection[str]) -> Iterator[Step]:
    """Each change has a chance, and a signal that it harms."""
    choices: list[tuple[float, str, Step]] = [
        (0.8, "size", (_zoom, 2 ** (rng.choice([-1, 1]) * rng.uniform(0.4, 1.3)))),
        (0.25, "", (_rotate, rng.uniform(10, 80))),
        (0.7, "color", (_relight, np.exp(rng.normal(0, 0.25) + rng.normal(0, 0.15, 3)))),
        (0.4, "sharpness", (_blur if rng.random() < 0.6 else _sharpen, rng.uniform(0.5, 1.4))),
        (0.35, "sharpness", (_add_noise, rng.uniform(0.05, 0.4))),
    ]
    return (step for chance, harmed, step in choices if rng.random() < chance and harmed not in signal)


def _apply(steps: Callable[[np.ndarray], Iterable[Step]], image: Any) -> np.ndarray:
    """The image after the steps that are chosen for it, stored as it was, and masked where pixels are missing."""
    bands = Bands.read(image)
    values, valid = bands.values, bands.valid
    for change, amount in steps(values):
        values = change(values, amount)
        if valid is not None and change in (_zoom, _rotate):
            moved = change(valid[..., None].astype(float), amount)[..., 0] > 0.5
            valid = moved if moved.any() else None  # The middle then holds the values of the nearest valid pixels.
    stored = store(values, image.dtype)
    return stored if valid is None else np.ma.masked_array(stored, np.broadcast_to(~valid[..., None], stored.shape))


def _fixed(*step: Any) -> Callable[[Any], np.ndarray]:
    return partial(_apply, lambda _: [step])


BAND_CHANGES: dict[str, Callable[[Any], np.ndarray]] = {
    "smaller": _fixed(_zoom, 0.7),
    "larger": _fixed(_zoom, 1.4),
    "turned": _fixed(_rotate, 30),
    "darker": _fixed(_relight, [0.8]),
    "tilted spectrum": _fixed(_relight, [0.9, 1.1]),
    "blurred": _fixed(_blur, 0.7),
    "sharpened": _fixed(_sharpen, 1),
    "noisy": _fixed(_add_noise, 0.2),
}
"""Ordinary changes by name, each a function from an image in memory to an image."""


def seeded_by(values: np.ndarray, number: int = 0) -> np.random.Generator:
    """Random numbers that are the same whenever the pixels and the copy's ``number`` are."""
    return np.random.default_rng([zlib.crc32(values.tobytes()), number])
