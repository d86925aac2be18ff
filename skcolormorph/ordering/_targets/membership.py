"""From what a user gives as a target to a test that tells its colors from the ground's.

A test takes ``(n, channels)`` stored colors, and gives a boolean for each.
"""

import reprlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ..._base import Pixels
from ..._kernels.ranking.distinct import distinct_colors
from ..._order import ColorOrder, Palette
from ...color import parse_color
from ...color._encoding import SRGB_CHANNELS, check_exact
from ...color._spaces import LAB
from ...color._words import as_word, is_called
from .stain import KNOWN_STAINS

ColorTest: TypeAlias = Callable[[np.ndarray], np.ndarray]

_AT_ONCE = 2**14  # Colors whose conversion stays within the cache.

# The default tolerances. Shade and blur move a vivid color further than a dull one.
_LEAST_DELTA_E, _DELTA_E_PER_CHROMA = 12, 0.25
SHARE_OF_SPECTRUM = 0.1


def list_targets(target: Any) -> list[Any]:
    """The words, colors or spectra of a target, which may be one or a list of them."""
    is_one = isinstance(target, str) or not np.iterable(target) or all(isinstance(each, Real) for each in target)
    if is_one and np.size(target) == 0:
        raise ValueError("The target is empty. Give a color such as 'red', or a list of at least one.")
    targets = [target] if is_one else list(target)
    if any(hasattr(each, "fit") for each in targets):
        raise ValueError("A list of targets holds words, colors or spectra. Give an ordering as the only target.")
    return targets


def are_colors(targets: Sequence[Any], n_channels: int) -> bool:
    """Whether these are sRGB colors, rather than spectra in the units of an image of so many channels."""
    if any(isinstance(each, str) for each in targets):
        return True
    # A pixel of three 16-bit bands is no more a color than the list of its numbers is.
    if n_channels in SRGB_CHANNELS and all(
        np.shape(each) == (3,) and np.asarray(each).dtype != np.uint16 for each in targets
    ):
        with suppress(ValueError):
            return bool([parse_color(each) for each in targets])
    return False


def color_test(targets: Sequence[Any], tolerance: float | None, n_channels: int) -> ColorTest:
    """The test for any of some words, colors or spectra."""
    if not are_colors(targets, n_channels):
        spectra = [_check_spectrum(each, n_channels, tolerance) for each in targets]
        radii = [SHARE_OF_SPECTRUM * np.linalg.norm(each) if tolerance is None else tolerance for each in spectra]
        return partial(_any_of, [partial(_is_near, _as_floats, spectra, radii)])
    if n_channels not in SRGB_CHANNELS:
        raise ValueError(
            f"The target {targets[0]!r} is an sRGB color, but the image has {n_channels} channels. Give a spectrum of "
            f"{n_channels} numbers, such as one of its pixels, or pass channel_axis if its channels are not last."
        )
    tests: list[ColorTest] = [partial(is_called, word, tolerance or 0) for word in map(as_word, targets) if word]
    if labs := [LAB.encode(_parse(each)) for each in targets if not as_word(each)]:
        defaults = [_LEAST_DELTA_E + _DELTA_E_PER_CHROMA * np.hypot(a, b) for _, a, b in labs]
        tests.append(partial(_is_near, LAB.encode, labs, defaults if tolerance is None else [tolerance] * len(labs)))
    return partial(_any_of, tests)


def is_greater(order: ColorOrder, weight: float, colors: np.ndarray) -> np.ndarray:
    """The test for the colors of that weight, and the greater ones."""
    distinct, look_up = distinct_colors(colors)
    weights = weights_of(order, distinct)
    return look_up((weights >= weight if weights_rise(order) else weights <= weight).astype(np.uint32)) > 0


def weights_rise(order: ColorOrder) -> bool:
    """Whether the greater color has the greater weight. A distance or a potential falls instead."""
    of_lesser, of_greater = order.weigh(np.array([0.0, 1.0]))
    return bool(of_lesser < of_greater)


def weights_of(order: ColorOrder, colors: np.ndarray) -> np.ndarray:
    """The weight of each of ``(n, channels)`` stored colors."""
    return order.weigh(next(Palette(order, colors).criteria(slice(None))))


def if_visible(test: ColorTest, colors: np.ndarray) -> np.ndarray:
    """A test of sRGB colors, which no fully transparent one passes."""
    visible = Pixels(colors).without_transparent().valid
    return test(colors) if visible is None else test(colors) & visible


def _any_of(tests: Sequence[ColorTest], colors: np.ndarray) -> np.ndarray:
    passed = np.zeros(len(colors), bool)
    for start in range(0, len(colors), _AT_ONCE):
        for test in tests:
            passed[start : start + _AT_ONCE] |= test(colors[start : start + _AT_ONCE])
    return passed


def _is_near(
    encode: Callable[[np.ndarray], np.ndarray], centers: Sequence[np.ndarray], radii: Sequence[Any], colors: np.ndarray
) -> np.ndarray:
    points, near = encode(colors).T, np.zeros(len(colors), bool)
    for center, radius in zip(centers, radii, strict=True):
        near |= np.square(points - center[:, None]).sum(axis=0) <= radius**2 * (1 + 1e-9) + 1e-18  # But for rounding.
    return near


def _parse(color: Any) -> np.ndarray:
    if isinstance(color, str) and color.lower() in KNOWN_STAINS:
        raise ValueError(
            f"{color!r} is a stain, not a color. Make the target StainOrdering({color!r}); "
            f"on the command line, --target stain --stain {color}."
        )
    if isinstance(color, str) and "," in color and "(" not in color:
        raise ValueError(f"{color!r} is not one color. Give several as a list: {color.split(',')}.")
    return parse_color(color)


def _as_floats(colors: np.ndarray) -> np.ndarray:
    check_exact(colors, "The distance to a spectrum")
    return colors.astype(np.float64)


def _check_spectrum(target: Any, n_channels: int, tolerance: float | None) -> np.ndarray:
    spectrum = np.atleast_1d(target)
    if spectrum.dtype.kind not in "buif" or spectrum.shape != (n_channels,) or not np.isfinite(spectrum).all():
        raise ValueError(
            f"{reprlib.repr(spectrum.tolist())} is no target for an image of {n_channels} channel(s). Give a word such "
            f"as 'red', an sRGB color, {n_channels} number(s) in the image's own units, a list of those, "
            "or an ordering."
        )
    if tolerance is None and not spectrum.any():
        raise ValueError("A target of zeros does not tell the image's scale. Give a `tolerance`, in its own units.")
    return spectrum.astype(np.float64)
