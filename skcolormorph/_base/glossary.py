"""The descriptions of the parameters and results that many docstrings share.

A docstring holds ``{parameters}`` in place of that section, and the name of a result in braces in place of
``Returns``. They are filled in on import, and in the source of a wheel when it is built, for editors to show.
The build reads this file alone, so it imports nothing from the package.
"""

import inspect
import re
from collections.abc import Iterable
from typing import TypeVar

_Documented = TypeVar("_Documented")

_PARAMETERS = {
    "footprint": """array or decomposition sequence, optional
    The window, as in scikit-image, with its origin at ``size // 2``. The default is the cross.""",
    "mask": """array of bool, optional
    False where a pixel is missing, as NaN and a masked array's mask say too. Such a pixel counts nowhere, and
    comes back as it was.""",
    "channel_axis": """int or None, default=-1
    The axis of the channels, or None if there is none. A 2-D array is always gray.""",
    "n_jobs": """int, optional
    The number of workers; −1 is one per processor. The result does not depend on it.""",
    "verbose": """bool, default=False
    Show a progress bar.""",
    "memory": """str, path or joblib.Memory, optional
    A folder in which each image's features are kept, so that a search computes them only once. The features do not
    depend on it, and a model file leaves it out.""",
    "image": """array, masked array, dask array, DataArray or OrderedImage
    The image: ``(rows, cols, channels)``, or ``(rows, cols)`` for gray.""",
    "ordering": """Ordering, optional
    How colors compare. The default is lightness first for color, and the channels as they are otherwise.
    Leave it out for an ``OrderedImage``.""",
    "structure": """float or array, optional
    Makes the footprint non-flat: a value for each cell, or one value for every cell but the origin. The
    ordering's algebra reads it.""",
    "mode": """{"ignore", "reflect", "mirror", "nearest", "wrap"}, default="ignore"
    What lies outside the image: nothing, or as in ``scipy.ndimage``. A tuple gives one for each axis.""",
    "metric": """{"euclidean", "weight", "cie76", "cie94", "ciede2000", "cmc", "din99"}, optional
    How two colors differ. The default is the Euclidean distance: ΔE*ab for sRGB, and in the image's own
    units otherwise. "weight" is the difference of the ordering's weights; the rest are ΔE formulas.""",
    "kind": """{"full", "internal", "external"}, default="full"
    Compare the dilation with the erosion, the image with its erosion, or the dilation with the image.""",
    "steps": """int, default=2
    The number of sizes, at most 200. Size n is the footprint applied n times.""",
    "first": """{"opening", "closing"}, default="opening"
    Which of the two comes first at each size.""",
    "rank": """int, default=0
    0 is the least color of a window, and −1 the greatest. A window cut by the border takes the same
    quantile of what is left.""",
    "area_threshold": """int, default=64
    Regions of fewer pixels than this are removed.""",
    "connectivity": """int, default=1
    Along how many axes at once neighbors may differ: in a plane, 1 gives four neighbors and 2 gives eight.""",
    "attribute": """{"area", "diameter", "height", "elongation"} or callable, default="area"
    What is measured on a region: its pixels; the longest side of its bounding box; how far its peak stands out, in
    the ordering's weights; or the ratio of its length to its width. For callables, see :func:`attribute_opening`.""",
    "threshold": """float, default=64
    Regions that measure less are removed.""",
    "allow_borders": """bool, default=True
    Whether a region counts if it touches the border or a missing pixel.""",
    "hit": """array, optional
    The footprint of the pattern, with its origin at ``size // 2``. The default is the cross.""",
    "miss": """array, optional
    The footprint of its surroundings. The default is the zeros of ``hit``.""",
    "light_background": """bool, default=False
    Whether the objects are darker than the background, as on paper. It then becomes white.""",
    "has_alpha": """bool, default=True
    Whether the last of four channels is alpha, which is kept. Set it to False for a fourth band, such as infrared.""",
    "slope": """float, default=0
    λ: the difference between neighbors that still counts as flat. Above 0 it is for gray images only.""",
}

_OF_UNORDERED = {
    "image": """array, masked array, dask array or DataArray
    The image: ``(rows, cols, channels)``, or ``(rows, cols)`` for gray. Four channels are RGB and alpha.""",
    "metric": """{"euclidean", "cie76", "channels"}, optional
    How two colors differ. The default, "euclidean", is ΔE*ab ("cie76") for three or four channels, which it
    takes for sRGB, and otherwise "channels": the Euclidean distance of the values as they are stored.""",
}

_OF_LABELS = {
    "image": """array, masked array, dask array or DataArray
    A label for each pixel: a number, or a color of up to four channels.""",
    "channel_axis": """int or None, default=-1
    The axis of the channels, or None for a volume of numbers. A 2-D array never has channels.""",
    "background": """number, str or sequence, default=0
    The label of the background. In a color-coded map: a color's name, or its channels as they are stored.
    There 0 is black or, if some pixel is fully transparent, transparent.""",
    "min_size": """int
    The fewest pixels that a region needs to stay.""",
    "distance": """float, default=1
    How far the labels grow, in the unit of ``spacing``.""",
    "spacing": """float or sequence of float, default=1
    The distance between pixels, along all axes or along each.""",
}

_OF_ANGLES = {
    "angles": """array
    One angle per pixel, in any number of dimensions. A masked array, dask array or DataArray gives its like.""",
    "weights": """array, optional
    How much each pixel's angle counts, from 0 to 1: its saturation, or its coherence. The distance between two
    angles is multiplied by the lesser of their weights. NaN is 0.""",
    "period": """float, default=2π
    One full turn, in the unit of the angles.""",
    "mask": """array of bool, optional
    The valid pixels. The others, and NaN, are left out of every window and keep their values.""",
    "omega": """float, optional
    The longest arc that counts as a group. At most half the period, the default.""",
    "conditional": """bool, default=True
    If False, every pixel takes the nearest of its neighbors' angles, whatever their arc.""",
    "step": """float, optional
    The angle from one sector to the next, which must divide the period; by default a 72nd of it.""",
    "connected": """bool, default=False
    Keep the whole of each region that holds the footprint somewhere.""",
    "window": """int, default=16
    The side of a frame, in pixels.""",
    "color_space": """{"hsv", "hsl", "hsy", "lsh", "lch"}, default="hsv"
    Whose hue to take.""",
}

_OF_REGIONS = {
    "image": """array or OrderedImage
    A color, gray or multi-band image, or a volume.""",
    "mask": """array of bool, optional
    The valid pixels. The others, masked pixels and NaN count nowhere, and are in no region.""",
    "markers": """int or array, optional
    Where the floods start. A number gives that many regions: the basins of greatest volume, or all if
    there are fewer. An array holds each seed's label and 0 elsewhere; in a boolean one, each connected
    part is a seed. By default every regional minimum is one, which gives thousands in a photograph.""",
    "min_depth": """float, default=0
    Without ``markers``, drop the basins that are shallower than this, in the gradient's units.""",
    "impose_minima": """bool, default=False
    Make the seeds the lowest points. A seed on a slope then fills the basin below it at once; otherwise it
    waits for the water to rise to its own height, and another seed's flood may get there first.""",
    "footprint": """array or decomposition sequence, optional
    The window of the :func:`~skcolormorph.morphology.gradient`. The default is the cross.""",
    "ordering": """Ordering, optional
    That of the gradient. ``MarginalOrdering(None)`` heeds all bands alike.""",
    "metric": """str, optional
    As for the gradient. With "precomputed", the image has one channel and is itself the relief, such as
    a boundary detector's strengths.""",
    "compactness": """float, default=0
    Greater values give rounder regions.""",
    "watershed_line": """bool, default=False
    Part the regions by lines of 0, so that no two are neighbors. Seeds that touch give up pixels to the line.""",
    "size_weight": """float, default=0.1
    From 0 to 1. The greater it is, the sooner small regions go. At 0 only the boundaries count.""",
    "omega": """float, optional
    The greatest range of a zone: the difference between its channels' maxima and their minima. No two of
    its colors then differ by more. By default there is no bound.""",
}

_OF_PICTURES = {
    "ax": """matplotlib.axes.Axes, optional
    Where to draw. The default is a new figure.""",
    "channel": """str or int, optional
    The name or index of the only channel to draw. It takes the next color of the axes, so that several
    images can share them.""",
    "label": """str, optional
    The image's name in the legend.""",
}

# In these folders, a word has a meaning of its own.
_BY_FOLDER = {
    "morphology._unordered": _OF_UNORDERED,
    "labels": _OF_LABELS,
    "circular": _OF_ANGLES,
    "segmentation._regions": _OF_REGIONS,
    "plot": _OF_PICTURES,
}

_RESULTS = {
    "colors": """array or OrderedImage
    The result, of the same kind, shape and type as ``image``.""",
    "marks": """ndarray
    A boolean map, without the channel axis. It is False where pixels are missing.""",
    "map": """ndarray or dask array
    A float map, without the channel axis.""",
    "labels": """array
    The new labels, of the same kind, shape and type as ``image``.""",
    "angles": """ndarray
    Values of the input, in its dtype.""",
    "axes": """matplotlib.axes.Axes
    The axes.""",
}


def documented(target: _Documented) -> _Documented:
    """Fill in the docstring of a function or class from the glossary."""
    parameters = inspect.signature(target).parameters  # type: ignore[arg-type]
    target.__doc__ = fill_in(target.__doc__ or "", parameters, target.__module__)
    return target


def fill_in(docstring: str, parameters: Iterable[str], module: str) -> str:
    """The whole text of a docstring in that module.

    Lines of the form ``name : ...`` right after ``{parameters}`` describe the parameters that are not shared.
    """
    text = inspect.cleandoc(docstring)
    if match := re.search(r"\{parameters\}((?:\n.+)*)", text):
        own = dict(re.findall(r"\n(\w+) : (.+(?:\n .+)*)", match[1]))
        of_folder = next((words for folder, words in _BY_FOLDER.items() if f".{folder}." in module), {})
        entries = _PARAMETERS | of_folder | own
        lines = [f"{name} : {entries[name]}" for name in parameters]
        text = text.replace(match[0], "\n".join(["Parameters", "----------", *lines]))
    for name, entry in _RESULTS.items():
        text = text.replace(f"{{{name}}}", f"Returns\n-------\n{entry}")
    return text
