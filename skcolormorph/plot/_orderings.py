"""Pictures of how an ordering ranks colors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._base import Pixels, check_number
from .._base.glossary import documented
from .._order import ordered_of
from ..color import parse_color
from ..color._spaces import LAB, Space, get_space
from ..ordering import GamutPotentialOrdering, Ordering, SelectiveOrdering
from ..ordering._base import is_one_order, resolve, unwrap
from ..ordering._user import as_ordered, default_ordering
from ._canvas import axes, show, viewable

_CUBE = (51 * np.indices((6, 6, 6), np.uint8)).reshape(3, 1, -1).T
_SLICE_STEP = 0.5  # In ΔE.


@documented
def ordering_strip(ordering: Ordering | None = None, image: Any = None, *, ax: Axes | None = None) -> Axes:
    """Draw colors in a row, from the least, which erosion spreads, to the greatest, which dilation spreads.

    {parameters}
    ordering : Ordering, optional
        A total order. The default is lightness first.
    image : array or OrderedImage, optional
        Draw 216 of its pixels, evenly spaced in their order, and fit an unfitted ordering on it. The
        default is 216 colors, evenly spaced in the RGB cube.

    {axes}

    Examples
    --------
    >>> from skcolormorph import ReferenceOrdering, plot
    >>> ax = plot.ordering_strip(ReferenceOrdering("red"))
    """
    _refuse_selective(ordering)
    ordered = _image_independent(ordering).order(_CUBE) if image is None else as_ordered(image, ordering)
    valid = ordered_of(ordered).valid
    ranks = np.sort(np.ma.getdata(ordered.ranks)[... if valid is None else valid], axis=None)
    if not ranks.size:
        raise ValueError("Every pixel of this image is missing, so it has no colors to draw. Give another.")
    chosen = ranks[np.linspace(0, len(ranks) - 1, len(_CUBE)).round().astype(int)]
    view = viewable(ordered.palette[chosen][None])
    ax = axes(ax, (7, 1.1))
    show(ax, view, extent=(0, 1, 0, 1), aspect="auto").set_interpolation("nearest")
    ax.set_xticks([0, 1], ["least", "greatest"])
    ax.set_yticks([])
    return ax


@documented
def ordering_curve(
    ordering: Ordering | None = None,
    *,
    color_space: str = "auto",
    channels: Sequence[str | int] | None = None,
    through: str | ArrayLike | None = None,
    steps: int = 16,
    ax: Axes | None = None,
) -> Axes:
    """Draw the path from the least color to the greatest, through a grid in a plane of two channels.

    A lexicographic ordering runs through a whole column before it moves on; a quantized one zigzags
    through several at once (Aptoula and Lefèvre, Fig. 3). Colors outside sRGB are left out.

    {parameters}
    ordering : Ordering, optional
        A total order, fitted if it learns. The default is lightness first.
    color_space : str, default="auto"
        The space of the plane. "auto" is the ordering's, or "rgb" if it has none.
    channels : pair of str or int, optional
        The horizontal and the vertical channel. The default is the two that come first in the ordering, or
        else in the space.
    through : color, optional
        A color in the plane, which gives the third channel. The default is a hue of 0, or else the middle of
        that channel's range.
    steps : int, default=16
        Points along each channel, at the middles of equal parts of its range.

    {axes}

    Examples
    --------
    >>> from skcolormorph import AlphaModulusOrdering, plot
    >>> ax = plot.ordering_curve(AlphaModulusOrdering(64))
    """
    check_number("steps", steps, 2, 1024, integer=True)
    ordering = _image_independent(ordering)
    space = get_space((ordering.color_space if color_space == "auto" else color_space) or "rgb")
    x, y, third = _choose_channels(ordering, space, channels)
    low, high = np.transpose(space.ranges)
    fractions = (np.indices((steps, steps)).reshape(2, -1).T + 0.5) / steps
    points = np.zeros((len(fractions), 3))
    points[:, [x, y]] = low[[x, y]] + fractions * (high - low)[[x, y]]
    if through is not None:
        points[:, third] = space.encode(parse_color(through))[third]
    elif third != space.hue and low[third] == 0:  # The middle of a* and b* is the gray axis.
        points[:, third] = high[third] / 2
    colors, in_gamut = _in_gamut(points, space)
    if not in_gamut.any():
        raise ValueError("No point of this grid is an sRGB color. Choose another `through`, or more `steps`.")
    path = np.flatnonzero(in_gamut)[np.argsort(ordering.order(colors[None, in_gamut]).ranks[0])]

    ax = axes(ax)
    stops = points[path][:, [x, y]]
    ax.plot(*stops.T, color="0.4", linewidth=0.8, zorder=1)
    size = min(640 / steps, 60)
    ax.scatter(stops[:, 0], stops[:, 1], s=size, c=colors[path], edgecolors="0.3", linewidths=0.4, zorder=2)
    for text, stop in [("least", stops[0]), ("greatest", stops[-1])]:
        _point_at(ax, text, stop, (stop - low[[x, y]]) / (high - low)[[x, y]])
    ax.set(xlabel=space.channels[x], ylabel=space.channels[y])
    return ax


@documented
def equipotentials(
    ordering: Ordering | None = None, *, hue: float = 0, levels: int | ArrayLike = 10, ax: Axes | None = None
) -> Axes:
    """Draw lines of equal weight in a slice of L*a*b* through the gray axis (Hanbury and Serra, Fig. 2).

    The lines lie over the slice's sRGB colors, and end where the gamut does.

    {parameters}
    ordering : Ordering, optional
        Any ordering with :meth:`~skcolormorph.ordering.Ordering.weights`, fitted if it learns. The default
        is :class:`~skcolormorph.ordering.GamutPotentialOrdering`.
    hue : float, default=0
        The hue on the right of the gray axis, in degrees. Its opposite is on the left.
    levels : int or sequence of float, default=10
        The number of lines, which then part the slice into equal areas, or their weights.

    {axes}

    Examples
    --------
    >>> from skcolormorph import plot
    >>> ax = plot.equipotentials(hue=40)
    """
    check_number("hue", hue)
    ordering = GamutPotentialOrdering() if ordering is None else _image_independent(ordering)
    chroma, lightness = np.meshgrid(np.arange(-135, 135.1, _SLICE_STEP), np.arange(0, 100.1, _SLICE_STEP))
    lab = np.dstack([lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))])
    colors, in_gamut = _in_gamut(lab, LAB)
    weights = np.full(in_gamut.shape, np.nan)
    weights[in_gamut] = ordering.weights(colors[None, in_gamut])[0]
    heights = _levels(levels, weights[in_gamut])

    ax = axes(ax)
    half = _SLICE_STEP / 2
    extent = (chroma.min() - half, chroma.max() + half, -half, 100 + half)
    ax.imshow(np.dstack([colors, in_gamut]), origin="lower", extent=extent, interpolation="nearest")
    lines = ax.contour(chroma, lightness, weights, heights, colors="black", linewidths=0.7, linestyles="solid")
    for artist in [lines, *ax.clabel(lines, fmt="%.3g", fontsize="x-small")]:  # An edge shows them on dark colors.
        artist.set_path_effects([patheffects.withStroke(linewidth=1.8, foreground="white")])
    ax.set(xlim=(chroma[in_gamut].min() - 5, chroma[in_gamut].max() + 5), ylim=(0, 100), ylabel="L*")
    ax.set_xlabel(f"hue {(hue + 180) % 360:g}°  ←  chroma  →  hue {hue % 360:g}°")
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    return ax


def _image_independent(ordering: Any) -> Ordering:
    """The ordering or the default. One that gives each image its own order is refused."""
    _refuse_selective(ordering)
    inner = default_ordering(3) if ordering is None else unwrap(ordering)
    if not is_one_order(inner):
        raise ValueError(
            f"This {type(inner).__name__} gives each image its own order. Draw one with "
            "ordering_strip(ordering, image), or use an ordering that is fitted once."
        )
    return inner


def _refuse_selective(ordering: Any) -> None:
    if ordering is not None and isinstance(unwrap(ordering), SelectiveOrdering):
        raise ValueError("A SelectiveOrdering ranks no colors, so there is no order to draw. Show its select(image).")


def _choose_channels(ordering: Ordering, space: Space, channels: Sequence[str | int] | None) -> list[int]:
    """The horizontal, the vertical and the remaining channel."""
    if channels is not None:
        first = [space.index(channel) for channel in channels]
        if len(first) != 2 or first[0] == first[1]:
            raise ValueError(f"channels={channels!r} is not a plane. Give two of {', '.join(space.channels)}.")
    else:
        order = resolve(ordering, [Pixels(np.zeros((1, 1, 3)))])
        first = list(order.priority) if order.space is space else []
    return list(dict.fromkeys([*first, *space.cascade]))


def _in_gamut(coordinates: np.ndarray, space: Space) -> tuple[np.ndarray, np.ndarray]:
    """The sRGB colors, and which of them needed no clipping."""
    rgb = space.to_rgb(coordinates.reshape(-1, 3)).reshape(coordinates.shape)
    colors = np.clip(rgb, 0, 1)
    return colors, np.abs(rgb - colors).max(axis=-1) < 1e-9


def _levels(levels: Any, weights: np.ndarray) -> np.ndarray:
    if np.ndim(levels) == 0:
        check_number("levels", levels, 1, integer=True)
        levels = np.quantile(weights, np.linspace(0, 1, levels + 2)[1:-1])
    return np.unique(levels)


def _point_at(ax: Axes, text: str, point: np.ndarray, place: np.ndarray) -> None:
    """Label a point, on its side toward the middle, given its place on 0–1."""
    dx, dy = np.where(place < 0.5, 8, -8)
    ax.annotate(
        text,
        tuple(point),
        (dx, dy),
        textcoords="offset points",
        ha="left" if dx > 0 else "right",
        va="bottom" if dy > 0 else "top",
        fontsize="small",
        bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0.5},
        arrowprops={"arrowstyle": "-", "shrinkA": 0, "shrinkB": 0},
    )
