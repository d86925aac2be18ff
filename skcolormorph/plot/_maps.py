"""Measurements drawn where they lie in the image."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from .. import metrics
from .._base import FootprintLike, check_number
from .._base.glossary import documented
from ..circular._angles import TURN, check_period
from ..ordering import Ordering
from ._canvas import axes, read_plane, show, viewable


@documented
def priority_map(
    image: Any,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    colorbar: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw where an ordering's first criterion decides (white), and where it does not (black).

    {parameters}
    image : array or OrderedImage
        The image.
    footprint : array or decomposition sequence, optional
        The window of :func:`skcolormorph.metrics.priority_map`, which gives the values. The default is the cross.
    ordering : Ordering, optional
        A total order. The default is lightness first.
    colorbar : bool, default=True
        Add the scale beside the map.

    {axes}

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import AlphaModulusOrdering, plot
    >>> ax = plot.priority_map(data.chelsea(), ordering=AlphaModulusOrdering(20))
    """
    valid = read_plane(image).valid
    shares = np.asarray(metrics.priority_map(image, footprint, ordering=ordering))
    shares = shares if valid is None else np.where(valid, shares, np.nan)
    ax = axes(ax)
    drawn = ax.imshow(shares, cmap="gray", vmin=0, vmax=1, origin="upper")
    ax.set(xticks=[], yticks=[])
    if colorbar:
        ax.figure.colorbar(drawn, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="decided by the first criterion")
    return ax


@documented
def orientation_field(
    orientation: ArrayLike,
    coherence: ArrayLike | None = None,
    *,
    image: Any = None,
    step: int = 8,
    period: float = TURN,
    color: Any = "yellow",
    ax: Axes | None = None,
) -> Axes:
    """Draw orientations as strokes, over the image that they were measured in.

    {parameters}
    orientation : array of shape (rows, cols)
        Counter-clockwise from the horizontal, as :func:`skcolormorph.circular.dominant_orientation` or an
        operator after it gives them. A missing one gets no stroke.
    coherence : array of that shape, optional
        The length of each stroke, on 0–1. The default is full length.
    image : array or OrderedImage, optional
        The background.
    step : int, default=8
        The image's pixels from one orientation to the next.
    period : float, default=2π
        The value of a half turn. 180 means degrees.
    color : matplotlib color, default="yellow"
        The color of the strokes, which have a black edge.
    ax : matplotlib.axes.Axes, optional
        Where to draw, in the image's pixels. The default is a new figure.

    {axes}

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import circular, plot
    >>> cat = data.chelsea()
    >>> ax = plot.orientation_field(*circular.dominant_orientation(cat), image=cat)
    """
    check_number("step", step, 1, integer=True)
    angles = _plane("orientation", orientation) * np.pi / check_period(period)
    lengths = np.ones(angles.shape) if coherence is None else _plane("coherence", coherence)
    if lengths.shape != angles.shape:
        raise ValueError(f"`coherence` has shape {lengths.shape}. Give one value per orientation: {angles.shape}.")
    view = None if image is None else viewable(image)
    rows, cols = np.multiply(angles.shape, step) if view is None else view.shape[:2]
    if (math.ceil(rows / step), math.ceil(cols / step)) != angles.shape:
        raise ValueError(
            f"Orientations of shape {angles.shape} do not cover a {rows} × {cols} image at step={step}. "
            "Give the `step` that they were measured with."
        )

    known = np.isfinite(angles) & np.isfinite(lengths)
    centers = np.argwhere(known)[:, ::-1] * step + (step - 1) / 2
    halves = 0.45 * step * lengths[known, None] * np.column_stack([np.cos(angles[known]), -np.sin(angles[known])])
    strokes = LineCollection(list(np.stack([centers - halves, centers + halves], axis=1)), colors=color, linewidths=1)
    strokes.set_path_effects([patheffects.withStroke(linewidth=2, foreground="black")])
    ax = axes(ax)
    if view is not None:
        show(ax, view)
    ax.add_collection(strokes)
    ax.set(xlim=(-0.5, cols - 0.5), ylim=(rows - 0.5, -0.5), aspect="equal", xticks=[], yticks=[])
    return ax


def _plane(name: str, values: ArrayLike) -> np.ndarray:
    """A map as 2-D floats, NaN where it is missing. An estimator's has one channel."""
    pixels = read_plane(values)
    if (shape := pixels.stored.shape)[2:] != (1,):
        raise ValueError(f"`{name}` has shape {shape}. Give one value per point of a grid of rows and columns.")
    return np.ma.filled(pixels.sample[..., 0].astype(float), np.nan)
