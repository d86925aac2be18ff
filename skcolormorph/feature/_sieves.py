"""Filters of growing size: by balls, or by thresholds on an attribute."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._base import check_choice, check_number
from .._base.footprints import BALL_NORMS
from ..morphology._regional.components import check_attribute
from ._checks import check_sizes

_THRESHOLDS = {
    "area": (4, 16, 64, 256, 1024),
    "diameter": (3, 6, 12, 24, 48),
    "height": (2, 4, 8, 16, 32),
    "elongation": (1.5, 2, 3, 5, 8),
}


def check_sieves(model: Any, *footprint_parameters: str) -> None:
    """Check ``radii`` and ``shape``, or else ``attribute`` and ``thresholds``; and that no parameter goes unused."""
    if model.attribute is None:
        if model.thresholds is not None:
            raise ValueError('`thresholds` go with an `attribute`, such as "area". Give one, or set `radii` instead.')
        check_sizes("radii", model.radii)
        check_choice("shape", model.shape, BALL_NORMS)
        return
    check_attribute(model.attribute)
    for name in ("radii", "shape", *footprint_parameters):
        if not np.array_equal(getattr(model, name), getattr(type(model), name)):
            raise ValueError(f"An attribute filter has no footprint, so `{name}` does not apply. Set `thresholds`.")
    given = thresholds_of(model)
    if np.ndim(given) != 1 or len(given) == 0:
        raise ValueError(f"thresholds={given!r} is not allowed. Give a sequence of numbers, such as (4, 16, 64).")
    for threshold in given:
        check_number("each of thresholds", threshold, -np.inf if callable(model.attribute) else 0)
    if any(small >= large for small, large in pairwise(given)):
        raise ValueError(f"thresholds={given!r} is not increasing. Sort it, and give each value once.")


def thresholds_of(model: Any) -> Sequence[float]:
    """The model's thresholds, or else the default ones of its named attribute."""
    if model.thresholds is None and isinstance(model.attribute, str):
        return _THRESHOLDS[model.attribute]
    return model.thresholds


def size_names(model: Any) -> list[str]:
    """What each size is called in the name of a feature."""
    if model.attribute is None:
        return [f"radius {radius}" for radius in model.radii]
    name = model.attribute if isinstance(model.attribute, str) else "attribute"
    return [f"{name} {threshold}" for threshold in thresholds_of(model)]
