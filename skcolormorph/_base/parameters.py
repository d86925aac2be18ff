"""Checks of scalar parameters."""

import math
import sys
from collections.abc import Collection
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if not isinstance(value, str) or value not in choices:
        close = get_close_matches(str(value), list(choices), n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(f"Unknown {name} {value!r}.{guess} Use one of {', '.join(map(repr, choices))}.")


def check_number(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    integer: bool = False,
    above: bool = False,
) -> None:
    """Refuse all but a finite number from ``low`` (or strictly ``above`` it) to ``high``."""
    number: Any = value if isinstance(value, Integral if integer else Real) else math.nan
    if abs(number) <= sys.float_info.max and (number > low if above else number >= low) and number <= high:
        return
    bounds = [f"above {low:g}" if above else f"of at least {low:g}"] if low > -math.inf else []
    bounds += [f"at most {high:.10g}"] if high < math.inf else []
    wanted = f"{'a whole' if integer else 'a finite'} number {' and '.join(bounds)}".strip()
    raise ValueError(f"{name}={value!r} is not allowed. Set {name} to {wanted}.")


def check_spacing(spacing: Any, ndim: int) -> list[float]:
    """The size of a pixel along each axis, from one number or one for each."""
    sizes = list(spacing) if np.iterable(spacing) else [spacing] * ndim
    if len(sizes) != ndim:
        raise ValueError(f"spacing={spacing!r} does not fit {ndim} axes. Give one number, or one for each axis.")
    for size in sizes:
        check_number("spacing", size, 0, above=True)
    return sizes


def check_switch(name: str, value: Any) -> None:
    """Refuse all but a truth value: "no" would count as True."""
    if not isinstance(value, Integral | np.bool_ | None) or value not in (0, 1, None):
        raise ValueError(f"{name}={value!r} is not allowed. Set {name} to True or False.")
