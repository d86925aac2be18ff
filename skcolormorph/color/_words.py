"""The colors that people call by each of the eleven basic words, in light and in shade.

The borders are drawn in HSV, whose hue and saturation a shadow leaves alone, and those of the neutrals in L*C*h. They
were set by eye on photographs, and checked against the names in the xkcd color survey.
"""

from functools import cache, lru_cache

import numpy as np

from ._encoding import to_counts
from ._spaces import convert

WORDS = ("red", "orange", "yellow", "green", "blue", "purple", "pink", "brown", "black", "gray", "white")

_BITS = 6  # Of each channel, by which a color is looked up.


def as_word(text: object) -> str | None:
    """The basic word that this is, if it is one."""
    word = text.strip().lower().replace("grey", "gray") if isinstance(text, str) else None
    return word if word in WORDS else None


def is_called(word: str, tolerance: float, colors: np.ndarray) -> np.ndarray:
    """Which of ``(n, channels)`` stored sRGB colors are called so, or lie within ``tolerance`` ΔE of one that is."""
    counts = to_counts(colors, keep_integers=True)
    levels = counts >> (8 - _BITS) if counts.dtype == np.uint8 else counts.astype(np.uint16) >> (16 - _BITS)
    red, green, blue = (levels[:, channel].astype(np.int32) for channel in range(3))
    return _widened(word, tolerance).take((red << 2 * _BITS) | (green << _BITS) | blue)


@lru_cache(32)
def _widened(word: str, tolerance: float) -> np.ndarray:
    """For each cell of the RGB cube, whether it is selected."""
    members = _members()[word]
    if not tolerance:
        return members
    from scipy.spatial import KDTree

    lab, widened = convert(_cells(), "lab"), members.copy()
    distances, _ = KDTree(lab[members], compact_nodes=False).query(lab[~members], distance_upper_bound=tolerance)
    widened[~members] = np.isfinite(distances)
    return widened


def _cells() -> np.ndarray:
    """The color in the middle of each cell of the RGB cube."""
    return (np.indices((2**_BITS,) * 3).reshape(3, -1).T + 0.5) / 2**_BITS


@cache
def _members() -> dict[str, np.ndarray]:
    """For each word, the cells that are called so. The first rule that holds names a cell."""
    hue, saturation, value = convert(_cells(), "hsv").T
    lightness, chroma, _ = convert(_cells(), "lch").T
    hue = np.where(hue >= 335, hue - 360, hue)  # So that the reds lie together.
    border = np.interp

    # Sunlight and lamps tint gray things yellowish, so those hues need more chroma to count as colored.
    tint = border(hue, [0, 10, 35, 50, 75, 100], [0, 0, 0.45, 1, 1, 0]) * border(lightness, [20, 45, 90], [0, 8, 9])
    neutral = chroma < border(lightness, [0, 12, 22, 40, 75, 90], [24, 14, 10, 11.5, 11.5, 10]) + tint
    reddish = hue < border(value, [0.25, 0.35, 0.45, 0.62], [7, 16.5, 16.5, 10.5])
    pale_red = saturation < border(hue, [-25, -15, -9, -4, 0, 10], [0.95, 0.84, 0.77, 0.6, 0.5, 0.48])
    dull_red = saturation < border(hue, [-12, 0, 10, 16], [0.3, 0.42, 0.6, 0.68])
    least_orange = border(saturation, [0.35, 0.6, 0.72, 0.85], [1, 0.88, 0.76, 0.62]) - border(hue, [16, 22], [0.12, 0])
    least_yellow = border(saturation, [0.2, 0.5, 0.7, 0.82], [0.85, 0.72, 0.62, 0.42]) + border(hue, [42, 52], [0.2, 0])
    rules = [
        ("black", neutral & (lightness < 24)),
        ("white", neutral & (lightness >= 79)),
        ("gray", neutral),
        ("pink", reddish & pale_red & (value > border(saturation, [0.3, 0.6], [0.55, 0.66]))),
        ("purple", (hue < -12) & (saturation < 0.45)),
        ("brown", reddish & (dull_red | (chroma < 24)) & (value < 0.7)),
        ("red", reddish),
        ("pink", (hue < 22) & (saturation < 0.42) & (value > 0.8)),
        ("orange", (hue < 42) & (value >= least_orange)),
        ("yellow", (hue >= 42) & (hue < border(saturation, [0.5, 0.8], [66, 70])) & (value >= least_yellow)),
        (None, (hue < 54) & (lightness > 78)),  # Peach and beige.
        ("brown", hue < border(saturation, [0.3, 0.4], [66, 54])),
        ("green", hue < 172),
        ("blue", hue < border(value, [0.4, 0.7], [262, 256])),
        ("pink", value >= border(hue, [301, 308, 320, 335], [1.01, 0.85, 0.62, 0.55])),
        ("purple", hue >= 172),
    ]
    first = np.argmax([holds for _, holds in rules], axis=0)
    members = {word: np.array([name == word for name, _ in rules])[first] for word in WORDS}
    # Rust is both an orange in the shade and a red in warm light.
    members["red"] |= members["orange"] & (hue < border(value, [0.75, 0.9], [15, 12])) & (saturation > 0.84)
    return members
