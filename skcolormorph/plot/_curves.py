"""A descriptor's features as curves over size."""

from copy import copy
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from sklearn.base import clone

from .._base.glossary import documented
from ..feature import Granulometry, MorphologicalCovariance
from ..feature._sieves import thresholds_of
from ._canvas import axes

_CHANNEL_COLORS = {"R": "tab:red", "G": "tab:green", "B": "tab:blue"}
_DASHES = ("-", "--", ":", "-.", (0, (8, 2)), (0, (1, 3)), (0, (5, 1, 1, 1, 1, 1)), (0, (3, 4)))


@documented
def covariance(
    image: Any,
    descriptor: MorphologicalCovariance | None = None,
    *,
    channel: str | int | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw an image's covariance over distance: a color for each channel, and a dash for each direction.

    {parameters}
    image : array, OrderedImage or path
        The image.
    descriptor : MorphologicalCovariance, optional
        The ordering, distances and angles. If it is unfitted, a clone is fitted on the image.

    {axes}

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import MorphologicalCovariance, plot
    >>> pooled = MorphologicalCovariance(pooled=True)
    >>> ax = plot.covariance(data.brick(), pooled, label="brick")
    >>> ax = plot.covariance(data.grass(), pooled, label="grass", ax=ax)
    """
    fitted = _fitted(descriptor, MorphologicalCovariance, image)
    ax = _draw(fitted, image, fitted.distances, 1, channel, label, ax)
    ax.set(xlabel="distance (pixels)", ylabel="share of the volume" if fitted.normalize else "volume")
    return ax


@documented
def granulometry(
    image: Any,
    descriptor: Granulometry | None = None,
    *,
    channel: str | int | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw an image's pattern spectra over radius: a color for each channel, openings solid and closings dashed.

    Each feature is divided by its step in radius, since a longer step would look like a peak.

    {parameters}
    image : array, OrderedImage or path
        The image.
    descriptor : Granulometry, optional
        The ordering, and the radii or thresholds. If it is unfitted, a clone is fitted on the image.

    {axes}

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import plot
    >>> ax = plot.granulometry(data.immunohistochemistry()[:128, :128])
    """
    fitted = _fitted(descriptor, Granulometry, image)
    sizes = fitted.radii if fitted.attribute is None else thresholds_of(fitted)
    steps = np.diff(sizes, prepend=0 if sizes[0] > 0 else sizes[0] - 1)
    ax = _draw(fitted, image, sizes, steps, channel, label, ax)
    amount = "share of the volume" if fitted.normalize else "volume"
    if fitted.attribute is None:
        ax.set(xlabel="radius (pixels)", ylabel=f"{amount} per step of one pixel")
    else:
        ax.set(
            xlabel=fitted.attribute if isinstance(fitted.attribute, str) else "attribute", ylabel=f"{amount} per unit"
        )
    return ax


def _fitted(descriptor: Any, kind: type, image: Any) -> Any:
    if descriptor is None:
        descriptor = kind()
    if not isinstance(descriptor, kind):
        raise TypeError(f"`descriptor` takes a {kind.__name__}, such as {kind.__name__}(ordering), not {descriptor!r}.")
    return descriptor if hasattr(descriptor, "channels_") else clone(descriptor).fit([image])


def _draw(descriptor: Any, image: Any, sizes: Any, gaps: Any, channel: Any, label: str | None, ax: Axes | None) -> Axes:
    """Plot the features, divided by the ``gaps`` between the ``sizes``, over those sizes.

    They come by channel, then curve, then size. A name is its channel, its curve, and two words for the size.
    """
    channels = descriptor.channels_
    chosen = [i for i, name in enumerate(channels) if channel is None or str(channel).lower() in (name.lower(), str(i))]
    if not chosen:
        raise ValueError(f"Unknown channel {channel!r}. Use one of {', '.join(map(repr, channels))}, or an index.")
    descriptor = copy(descriptor).set_params(statistics="volume") if hasattr(descriptor, "statistics") else descriptor
    values = np.asarray(descriptor.transform([image])).reshape(len(channels), -1, len(sizes)) / gaps
    names = descriptor.get_feature_names_out().reshape(values.shape)[..., 0]
    filler = ("at", getattr(descriptor, "operator", None))  # Words that tell no two curves apart.

    ax = axes(ax)
    for index in chosen:
        color: Any = _CHANNEL_COLORS.get(channels[index]) if len(chosen) > 1 else None
        for curve, name, dash in zip(values[index], names[index], cycle(_DASHES)):
            first_word = 1 if len(channels) == 1 else 0  # A lone channel needs no name.
            words = [word for word in name.replace(" deg", "°").split()[first_word:-2] if word not in filler]
            text = " ".join([f"{label}:", *words] if label else words)
            color = ax.plot(sizes, curve, color=color, linestyle=dash, label=text)[0].get_color()
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(ax.lines) <= 24:  # A longer legend would hide the curves.
        ax.legend(fontsize="x-small", ncols=len(chosen) if len(chosen) <= 4 else 2)
    return ax
