"""Colors by name."""

from __future__ import annotations

import warnings
from difflib import get_close_matches

import numpy as np
from numpy.typing import ArrayLike
from PIL import ImageColor

from ._encoding import full_scale


def parse_color(color: str | ArrayLike) -> np.ndarray:
    """A color as sRGB on 0–1.

    Parameters
    ----------
    color : str or triple
        A CSS name, a hex string, three integers on 0–255, or three floats on 0–1.

    Returns
    -------
    ndarray of shape (3,)
        Red, green and blue.

    Examples
    --------
    >>> from skcolormorph.color import parse_color
    >>> parse_color("lime"), parse_color((255, 51, 0))
    (array([0., 1., 0.]), array([1. , 0.2, 0. ]))
    """
    forms = "a CSS name, a hex string such as '#ff8000', three integers on 0–255 or three floats on 0–1"
    if isinstance(color, str):
        try:
            return np.array(ImageColor.getrgb(color.strip())[:3]) / 255
        except ValueError:
            close = get_close_matches(color.lower(), list(ImageColor.colormap), n=1)
            guess = f" Did you mean {close[0]!r}?" if close else ""
            raise ValueError(f"Unknown color {color!r}.{guess} Give {forms}.") from None
    triple = np.asarray(color)
    if triple.shape == (3,) and triple.dtype.kind in "iuf":
        unit = triple / full_scale(triple.dtype)
        if triple.dtype.kind != "f" and (triple.min(), triple.max()) in [(0, 1), (1, 1)]:
            warnings.warn(
                f"The color {color!r} is almost black, since integers are on 0–255. "
                f"For a scale of 0–1, give floats: {tuple(triple.astype(float).tolist())}.",
                stacklevel=2,
            )
        if ((unit >= 0) & (unit <= 1)).all():
            return unit
    raise ValueError(f"{color!r} is not an sRGB color. Give {forms}; other vectors need color_space=None.")
