"""The scores of a parameter search."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation, blended_transform_factory
from sklearn.base import BaseEstimator

from .._base.glossary import documented
from ..color import parse_color
from ._canvas import axes

_MOST_NUMBERS = 400  # More cells than this have no room for their scores.
_LONGEST_LABEL = 60


@documented
def search(
    fitted: Any,
    *,
    rows: str | None = None,
    columns: str | None = None,
    metric: str | None = None,
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the mean scores of a search over two parameters as a heat map, with a frame around the best.

    Values may be anything: numbers, lists, estimators, or colors, which get a swatch. A setting whose fits failed
    is marked so, and one that was not tried stays blank. Where a list of grids does not set a parameter, its
    value is shown as "unset".

    {parameters}
    fitted : GridSearchCV or dict
        A fitted search, or its ``cv_results_``.
    rows : str, optional
        The parameter on the vertical axis. The default is one of the two that vary.
    columns : str, optional
        The one on the horizontal axis. Where more than two vary, name both, and each cell shows the best score
        over the others.
    metric : str, optional
        Which score to draw, if the search has several. The default is the one that it refits by.
    colorbar : bool, default=True
        Add the scale beside the map.

    {axes}

    Examples
    --------
    >>> from sklearn.model_selection import GridSearchCV
    >>> from sklearn.pipeline import make_pipeline
    >>> from skcolormorph import KernelDiscriminant, MorphologicalCovariance, ReferenceOrdering, plot
    >>> from skcolormorph.datasets import load_textures
    >>> X, y = load_textures("train", return_X_y=True)
    >>> pipe = make_pipeline(ReferenceOrdering(), MorphologicalCovariance(distances=[1]), KernelDiscriminant())
    >>> grid = {"referenceordering__alpha": [1, 40], "referenceordering__reference": ["white", "purple"]}
    >>> ax = plot.search(GridSearchCV(pipe, grid, cv=2).fit(X[::3], y[::3]))
    """
    results = getattr(fitted, "cv_results_", fitted)
    if not (hasattr(results, "keys") and "params" in results):
        raise ValueError(f"A {type(fitted).__name__} without results cannot be drawn. Give a fitted GridSearchCV.")
    settings = list(results["params"])
    metric = _choose_metric(results, metric, getattr(fitted, "refit", None))
    scores = np.asarray(results[f"mean_test_{metric}"], float)
    scores = np.where(np.isfinite(scores), scores, np.nan)
    down, across = _choose_sides(settings, rows, columns)

    table = np.full((len(down.values), len(across.values)), np.nan)
    np.fmax.at(table, (down.places, across.places), scores)
    ax = axes(ax, (min(5 + 0.8 * table.shape[1], 16), min(1.4 + 0.42 * table.shape[0], 16)))
    drawn = ax.imshow(table, cmap="viridis", aspect="auto", origin="upper", interpolation="nearest")
    if colorbar:
        ax.figure.colorbar(drawn, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=f"mean test {metric}")
    if table.size <= _MOST_NUMBERS:
        for row, column in sorted(set(zip(down.places, across.places, strict=True))):
            score = table[row, column]
            text = "failed" if np.isnan(score) else f"{score:.3f}" if abs(score) < 10 else f"{score:.4g}"
            ink = "white" if np.isfinite(score) and np.less(drawn.norm(score), 0.55) else "black"
            ax.text(column, row, text, ha="center", va="center", color=ink, fontsize="small")
    if np.isfinite(scores).any():
        best = np.nanargmax(scores)
        corner = (across.places[best] - 0.5, down.places[best] - 0.5)
        ax.add_patch(Rectangle(corner, 1, 1, fill=False, edgecolor="red", linewidth=2, clip_on=False, zorder=3))
    down.label(ax, "y")
    across.label(ax, "x")
    return ax


class _Side:
    """One axis of the heat map: a parameter's distinct `values`, and each setting's index among them in `places`.

    Without a name, the axis has a single cell.
    """

    def __init__(self, settings: Sequence[Mapping[str, Any]], name: str | None) -> None:
        self.name = name or ""
        given = [setting.get(self.name, "unset" if name else "") for setting in settings]
        keys = [_equality_key(value) for value in given]
        distinct = dict(zip(keys, given, strict=True))
        if all(isinstance(value, Real) for value in given):
            distinct = dict(sorted(distinct.items(), key=lambda item: item[1]))
        numbers = {key: number for number, key in enumerate(distinct)}
        self.values, self.places = list(distinct.values()), [numbers[key] for key in keys]

    def label(self, ax: Axes, which: str) -> None:
        """Name the values along the "x" or "y" axis, with a swatch between the axis and the name of a color."""
        axis, texts = getattr(ax, f"{which}axis"), [_text(value) for value in self.values]
        crowded = which == "x" and max(map(len, texts)) * len(texts) > 50
        slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axis.set_ticks(range(len(texts)), texts, parse_math=False, **slant)
        axis.set_label_text(self.name, parse_math=False)
        colors = {place: rgb for place, each in enumerate(self.values) if (rgb := _color(self.name, each)) is not None}
        axis.set_tick_params(length=0, pad=20 if colors else 4)
        frames = (ax.transData, ax.transAxes) if which == "x" else (ax.transAxes, ax.transData)
        dx, dy = (0.0, -0.14) if which == "x" else (-0.14, 0.0)
        beside = blended_transform_factory(*frames) + ScaledTranslation(dx, dy, ax.figure.dpi_scale_trans)
        for place, rgb in colors.items():
            point = (place, 0) if which == "x" else (0, place)
            style: Any = {"markersize": 10, "markerfacecolor": rgb, "markeredgecolor": "0.3", "clip_on": False}
            ax.plot(*point, "s", transform=beside, scalex=False, scaley=False, **style)


def _choose_metric(results: Any, metric: str | None, refit: Any) -> str:
    known = [key.removeprefix("mean_test_") for key in results if key.startswith("mean_test_")]
    chosen = metric or (known[0] if len(known) == 1 else refit)
    if chosen not in known:
        raise ValueError(f"The search has the scores {', '.join(map(repr, known))}. Give one of them as `metric`.")
    return chosen


def _choose_sides(settings: Sequence[Mapping[str, Any]], rows: str | None, columns: str | None) -> list[_Side]:
    sides = {name: _Side(settings, name) for name in dict.fromkeys(name for each in settings for name in each)}
    named = [name for name in (rows, columns) if name is not None]
    if len(sides.keys() & named) < len(named):
        raise ValueError(f"`rows` and `columns` take two different parameters among {', '.join(map(repr, sides))}.")
    others = [side for name, side in sides.items() if name not in named]
    varied = [side for side in others if len(side.values) > 1]
    if len(named) < 2 and len(named) + len(varied) > 2:
        raise ValueError(f"The search has the parameters {', '.join(map(repr, sides))}. Name `rows` and `columns`.")
    # Long names read better in rows.
    varied.sort(key=lambda side: -max(len(_text(value)) for value in side.values))
    spare = iter([*varied, *(side for side in others if side not in varied), *[_Side(settings, None)] * 2])
    return [next(spare) if name is None else sides[name] for name in (rows, columns)]


def _equality_key(value: Any) -> Any:
    """A hashable key that equal values share. A repr alone would leave out the middle of a long value."""
    if isinstance(value, BaseEstimator):
        return type(value), _equality_key(list(value.get_params(deep=False).items()))
    if isinstance(value, np.ndarray | np.generic):
        return _equality_key(value.tolist())
    return tuple(map(_equality_key, value)) if isinstance(value, list | tuple) else repr(value)


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist() if value.size <= 4 else f"array {' × '.join(map(str, value.shape))}"
    text = f"{value:.4g}" if isinstance(value, float) else " ".join(str(getattr(value, "__name__", value)).split())
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 21]}…{text[-20:]}"


def _color(name: str, value: Any) -> np.ndarray | None:
    """The color that a parameter's value is, or that an ordering has for its reference."""
    if isinstance(value, BaseEstimator):
        name, value = "reference", getattr(value, "reference", None)
    try:
        return parse_color(value) if name.endswith(("reference", "color", "background")) else None
    except ValueError:
        return None
