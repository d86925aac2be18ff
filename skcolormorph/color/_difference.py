"""Color differences."""

from __future__ import annotations

import warnings
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

DELTA_E = {"cie76": "CIE 1976", "cie94": "CIE 1994", "ciede2000": "CIE 2000", "cmc": "CMC", "din99": "DIN99"}
"""Our names for the ΔE formulas, and colour-science's."""


def import_colour() -> ModuleType:
    """colour-science, which takes seconds to import, warns of its optional parts and restyles numpy's output."""
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        import colour
    return colour


def delta_e_name(metric: object) -> str | None:
    """Our name for a ΔE formula given by either name, or None if it is not one."""
    spelled = str(metric).lower().replace(" ", "")
    return next((ours for ours, its in DELTA_E.items() if spelled in (ours, its.lower().replace(" ", ""))), None)


def delta_e(lab: ArrayLike, other: ArrayLike, metric: str = "cie76") -> np.ndarray:
    """The difference between L*a*b* colors.

    Parameters
    ----------
    lab, other : array of shape (..., 3)
        The colors. ``lab`` is the standard in the formulas that are not symmetric.
    metric : {"cie76", "cie94", "ciede2000", "cmc", "din99"}, default="cie76"
        The formula; "cie76" is the Euclidean distance.

    Returns
    -------
    ndarray of shape (...)
        ΔE.

    Examples
    --------
    >>> from skcolormorph.color import delta_e
    >>> float(delta_e([50, 0, 0], [50, 3, 4]))
    5.0
    """
    name = delta_e_name(metric)
    if name is None:
        raise ValueError(f"Unknown ΔE formula {metric!r}. Use one of {', '.join(map(repr, DELTA_E))}.")
    lab, other = np.broadcast_arrays(np.asarray(lab, np.float64), np.asarray(other, np.float64))
    if name == "cie76":
        return np.linalg.norm(lab - other, axis=-1)
    colour = import_colour()
    with colour.domain_range_scale("reference"), np.errstate(invalid="ignore"):
        difference = colour.delta_E(lab, other, method=DELTA_E[name])
    # Between almost equal colors, rounding can put a negative number under the formulas' roots.
    return np.where(np.isnan(difference) & np.isfinite(lab + other).all(axis=-1), 0.0, difference)
