"""Evening out backgrounds and filling in what is missing, as scikit-learn transformers."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from ..._base import FootprintLike, FunctionStep
from ..._base.glossary import documented
from .._probe import Mode
from .background import fill_missing, subtract_background


@documented
@dataclass(eq=False, repr=False)
class SubtractBackground(FunctionStep):
    """Make an uneven background black, or white. See :func:`subtract_background`.

    {parameters}
    footprint : array or decomposition sequence, optional
        A window that fits into none of the objects. The default is a square of 31 pixels a side.
    """

    _function = staticmethod(subtract_background)

    footprint: FootprintLike = None
    _: KW_ONLY
    light_background: bool = False
    has_alpha: bool = True
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False


@documented
@dataclass(eq=False, repr=False)
class FillMissing(FunctionStep):
    """Give each missing pixel the color of the nearest valid one. See :func:`fill_missing`.

    {parameters}
    """

    _function = staticmethod(fill_missing)

    _: KW_ONLY
    has_alpha: bool = True
    n_jobs: int | None = None
    verbose: bool = False
