"""The gamut of an RGB space in L*a*b*."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import numpy as np

from ._difference import import_colour
from ._spaces import LAB

_CORNERS = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1], [1, 0, 0]])


def lab_in(rgb: np.ndarray, rgb_space: str, illuminant: str) -> np.ndarray:
    """L*a*b* of ``(n, 3)`` values on 0–1 of an RGB space whose white is the illuminant."""
    if (rgb_space, illuminant) == ("sRGB", "D65"):
        return LAB.encode(rgb)
    colour = import_colour()
    space = _look_up("rgb_space", rgb_space, colour.RGB_COLOURSPACES)
    white = _look_up("illuminant", illuminant, colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"])
    with colour.domain_range_scale("reference"):
        linear = space.cctf_decoding(rgb)
        xyz = np.einsum("nc,xc->nx", linear, colour.normalised_primary_matrix(space.primaries, white))
        lab = colour.XYZ_to_Lab(xyz, white)
    lab[np.ptp(rgb, axis=1) == 0, 1:] = 0
    return lab


@lru_cache(maxsize=16)
def chroma_ridge(rgb_space: str, illuminant: str, spacing: float) -> np.ndarray:
    """Points about ``spacing`` ΔE apart along the closed curve of the highest chroma at each hue.

    That curve is the image of the six edges of the RGB cube that touch neither black nor white.
    """
    sextants = np.linspace(0, 6, 6 * 1024 + 1)
    edges = np.column_stack([np.interp(sextants, range(7), channel) for channel in _CORNERS.T])
    curve = lab_in(edges, rgb_space, illuminant)
    arc_length = np.append(0, np.linalg.norm(np.diff(curve, axis=0), axis=1).cumsum())
    stops = np.linspace(0, arc_length[-1], max(round(arc_length[-1] / spacing), 1), endpoint=False)
    return np.column_stack([np.interp(stops, arc_length, channel) for channel in curve.T])


def _look_up(parameter: str, name: str, known: Mapping[str, Any]) -> Any:
    if not isinstance(name, str) or name not in known:
        close = get_close_matches(str(name), list(known), n=5, cutoff=0)
        raise ValueError(f"Unknown {parameter} {name!r}. Use a name that colour-science knows, such as {close}.")
    return known[name]
