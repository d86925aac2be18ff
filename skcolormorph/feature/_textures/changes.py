"""What another camera, light or sample does to a picture.

``altered_copies`` makes the random copies that a classifier trains on. ``CHANGES`` names fixed ones, to test it under.
Each change below takes 8-bit RGB and an amount.
"""

import io
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

from ..._base import Batch, Pixels, load_sample
from ..._order import OrderedImage, ordered_of
from ...color._encoding import SRGB_CHANNELS, full_scale, store, to_counts
from ...ordering._user import as_ordered
from .band_changes import Step, altered_bands, seeded_by
from .pictures import read_picture

SIGNALS = ("color", "size", "sharpness")
"""What can be the very thing that tells classes apart, and must then be left alone."""

_LEVELS = np.arange(256) / 255
_LUMA = np.array([0.299, 0.587, 0.114])
_JPEG_SIDE = 65500


def _zoom(rgb: np.ndarray, factor: float) -> np.ndarray:
    """An enlargement keeps the picture's size, and shows its middle."""
    size = np.array(rgb.shape[1::-1])
    margins = size * max(1 - 1 / factor, 0) / 2
    cols, rows = np.maximum(np.rint(size * min(factor, 1)), 1).astype(int).tolist()
    return np.asarray(Image.fromarray(rgb).resize((cols, rows), Image.Resampling.BICUBIC, (*margins, *size - margins)))


def _rotate(rgb: np.ndarray, degrees: float) -> np.ndarray:
    """The greatest square that the turned picture fills."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    side = max(int(min(rgb.shape[:2]) / (abs(cosine) + abs(sine))), 1)
    matrix = np.array([[cosine, -sine], [sine, cosine]])
    affine = np.column_stack([matrix, (rgb.shape[1::-1] - matrix @ (side, side)) / 2]).ravel().tolist()
    turned = Image.fromarray(rgb).transform((side, side), Image.Transform.AFFINE, affine, Image.Resampling.BILINEAR)
    return np.asarray(turned)


def _relight(rgb: np.ndarray, gains: Any) -> np.ndarray:
    """Multiply the linear light, by one gain or by three."""
    linear = np.where(_LEVELS > 0.04045, ((_LEVELS + 0.055) / 1.055) ** 2.4, _LEVELS / 12.92)
    return _look_up(rgb, np.interp(np.outer(np.broadcast_to(gains, 3), linear), linear, _LEVELS))


def _apply_gamma(rgb: np.ndarray, gammas: Any) -> np.ndarray:
    return _look_up(rgb, _LEVELS ** np.broadcast_to(gammas, 3)[:, None])


def _shift_chroma(rgb: np.ndarray, factor: complex) -> np.ndarray:
    """Scale the saturation by the factor's modulus, turn the hue by its angle, and keep the luma."""
    gray, quarter_turn = np.tile(_LUMA, (3, 1)), np.cross(np.eye(3), np.full(3, 3**-0.5))
    matrix = gray + (np.eye(3) - gray) @ (factor.real * np.eye(3) + factor.imag * quarter_turn)
    return np.asarray(Image.fromarray(rgb).convert("RGB", tuple(np.column_stack([matrix, np.zeros(3)]).ravel())))


def _blur(rgb: np.ndarray, sigma: float) -> np.ndarray:
    return _to_bytes(_smooth(rgb, sigma))


def _sharpen(rgb: np.ndarray, sigma: float) -> np.ndarray:
    return _to_bytes(np.float32(2) * rgb - _smooth(rgb, sigma))


def _add_noise(rgb: np.ndarray, sigma: float) -> np.ndarray:
    return _to_bytes(rgb + np.float32(sigma) * seeded_by(rgb).standard_normal(rgb.shape, np.float32))


def _compress(rgb: np.ndarray, quality: float) -> np.ndarray:
    file = io.BytesIO()
    Image.fromarray(rgb[:_JPEG_SIDE, :_JPEG_SIDE]).save(file, "JPEG", quality=round(quality))
    with Image.open(file) as compressed:
        return np.array(compressed)  # For a read-only array, the kernels would be compiled once more.


def altered_copies(samples: Batch, number: int = 0, signal: Collection[str] = (), as_bands: bool = False) -> list[Any]:
    """A batch of the samples, each under several random changes, none of which touches the ``signal``.

    The pixels and the copy's ``number`` seed the choice, so a picture has the same copies in every fold. A copy is
    made only when it is read, except that an ordered image is copied, and put in the same order, at once.
    Images that cannot be gray, RGB or RGBA are changed as bands, and so are all with ``as_bands``.
    """
    copies = (_Copy(sample, number, signal, as_bands) for sample in samples)
    return [copy.ordered() if isinstance(copy.sample, OrderedImage) else copy for copy in copies]


@dataclass(frozen=True)
class _Copy:
    sample: Any
    number: int
    signal: Collection[str]
    as_bands: bool

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        image = Pixels.read(load_sample(self.sample))
        if self.as_bands or image.n_channels not in SRGB_CHANNELS:
            return altered_bands(image.sample, self.number, self.signal)
        return _apply(lambda rgb: _draw(seeded_by(rgb, self.number), self.signal), image.sample)

    def ordered(self) -> OrderedImage:
        return as_ordered(np.asanyarray(self), ordered_of(self.sample).order.source)


def _draw(rng: np.random.Generator, signal: Collection[str]) -> Iterator[Step]:
    """Random changes, in the order in which a photograph undergoes them. Each has a chance, and a signal it harms."""
    choices: list[tuple[float, str, Step]] = [
        (0.8, "size", (_zoom, 2 ** (rng.choice([-1, 1]) * rng.uniform(0.4, 1.3)))),
        (0.25, "", (_rotate, rng.uniform(10, 80))),
        (0.7, "color", (_shift_chroma, np.exp(rng.normal(0, 0.5) + 1j * rng.uniform(-np.pi, np.pi)))),
        (0.7, "color", (_relight, np.exp(rng.normal(-0.25, 0.55) + rng.normal(0, 0.4, 3)))),
        (0.4, "color", (_apply_gamma, np.exp(rng.normal(0, 0.25) + rng.normal(0, 0.05, 3)))),
        (0.4, "sharpness", (_blur if rng.random() < 0.6 else _sharpen, rng.uniform(0.5, 1.4))),
        (0.35, "sharpness", (_add_noise, rng.uniform(1, 12))),
        (0.5, "sharpness", (_compress, rng.uniform(30, 95))),
    ]
    return (step for chance, harmed, step in choices if rng.random() < chance and harmed not in signal)


def _apply(steps: Callable[[np.ndarray], Any], image: Any) -> np.ndarray:
    """The picture after the steps that are chosen for it, stored as it was, and masked where pixels are missing."""
    pixels = Pixels.read(image)
    rgb, valid = read_picture(pixels.sample)
    dtype, channels = pixels.stored.dtype, pixels.n_channels
    is_8_bit_rgb = (dtype, channels) == (np.uint8, 3)
    counts_per_level = 257.0
    if not is_8_bit_rgb:
        counts = to_counts(rgb)
        if (counts % 257).any():  # A deep image may use little of its range, as that of a 12-bit camera does.
            counts_per_level = counts.max() / 255
        rgb = _to_bytes(counts / counts_per_level)
    for change, amount in steps(rgb):
        rgb = change(rgb, amount)
        if valid is not None and change in (_zoom, _rotate):
            moved = change(valid * np.uint8(255), amount) > 127
            valid = moved if moved.any() else None  # The middle then holds the colors of the nearest valid pixels.
    if not is_8_bit_rgb:
        levels = np.rint(rgb @ _LUMA)[..., None] if channels == 1 else rgb
        opaque = np.ones((*rgb.shape[:2], channels // 4))
        rgb = store(np.dstack([np.rint(levels * counts_per_level) / 65535, opaque]) * full_scale(dtype), dtype)
    colors = rgb if valid is None else np.ma.masked_array(rgb, np.dstack([~valid] * channels))
    return colors[..., 0] if channels == 1 else colors


def _fixed(*step: Any) -> Callable[[Any], np.ndarray]:
    return partial(_apply, lambda _: [step])


CHANGES: dict[str, Callable[[Any], np.ndarray]] = {
    "smaller": _fixed(_zoom, 0.7),
    "larger": _fixed(_zoom, 1.4),
    "turned": _fixed(_rotate, 30),
    "darker": _fixed(_relight, 0.6),
    "warmer": _fixed(_relight, (1.15, 1, 0.75)),
    "gamma": _fixed(_apply_gamma, 1.4),
    "paler": _fixed(_shift_chroma, 0.6),
    "blurred": _fixed(_blur, 0.7),
    "sharpened": _fixed(_sharpen, 1),
    "noisy": _fixed(_add_noise, 5),
    "JPEG": _fixed(_compress, 75),
}
"""Ordinary changes by name, each a function from a picture in memory to a picture."""


def _look_up(rgb: np.ndarray, curves: np.ndarray) -> np.ndarray:
    return np.asarray(Image.fromarray(rgb).point(_to_bytes(255 * curves).ravel().tolist()))


def _smooth(rgb: np.ndarray, sigma: float) -> np.ndarray:
    return ndimage.gaussian_filter(rgb, sigma, output=np.float32, truncate=3, axes=(0, 1))


def _to_bytes(levels: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(levels), 0, 255).astype(np.uint8)
