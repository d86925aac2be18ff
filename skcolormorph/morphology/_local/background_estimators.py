"""Evening out backgrounds and filling in what is missing, as scikit-learn transformers."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ..._base import FootprintLike, FunctionStep
from ..._base.glossary import documented
from .._probe import Mode
from .background import subtract_background
from .filling import fill_missing


@documented
@dataclass(eq=False, repr=False)
class SubtractBackground(FunctionStep):
    """Make an uneven background black, or white. See :func:`subtract_background`.

    {parameters}
    footprint : array or decomposition sequence, optional
        A window that fits into none of the objects. The default is a square of 31 pixels a side.
    method : {"subtract", "divide"}, default="subtract"
        Divide a light background for ink, stains and shadows, which absorb a share of its light. Subtracting
        yellowed paper would turn black ink blue.
    """

    _function = staticmethod(subtract_background)

    footprint: FootprintLike = None
    _: KW_ONLY
    light_background: bool = False
    method: Literal["subtract", "divide"] = "subtract"
    has_alpha: bool = True
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class FillMissing(FunctionStep):
    """Give each missing pixel the color of a valid one. See :func:`fill_missing`.

    {parameters}
    method : {"nearest", "smooth"}, default="nearest"
        Take the nearest valid pixel's color, or the nearby color that is closest to a smooth fill. That hides
        scratches and small holes better, and invents no color either.
    max_distance : float, optional
        Pixels further than this from every valid one stay missing. With it, a dask array is filled chunk by chunk.
    """

    _function = staticmethod(fill_missing)

    _: KW_ONLY
    method: Literal["nearest", "smooth"] = "nearest"
    max_distance: float | None = None
    has_alpha: bool = True
    n_jobs: int | None = None
    verbose: bool = False
