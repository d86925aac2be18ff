"""A grid of titled images."""

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from .._base import check_number
from .._base.glossary import documented
from ._canvas import axes, show, viewable

# In widths of a panel.
_GAP, _TITLE = 0.04, 0.11
_PANEL_INCHES, _MOST_INCHES = 3.2, 16


@documented
def comparison(images: Mapping[str, Any], *, columns: int | None = None, ax: Axes | None = None) -> Axes:
    """Draw images in a grid, each under its title.

    Color and 8-bit gray images are shown as they are. Any other gray image, such as a gradient, runs from
    black at its least value to white at its greatest. Of other channels, the last, middle and first are
    stretched likewise, as red, green and blue. Missing pixels are left clear.

    {parameters}
    images : mapping of str to array or OrderedImage
        The images by title, in reading order. Their sizes may differ.
    columns : int, optional
        Images in a row. The default is one row for up to four, and else a grid about as wide as it is high.
    ax : matplotlib.axes.Axes, optional
        Where to draw the whole grid. The default is a new figure.

    {axes}

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import morphology, plot
    >>> cat = data.chelsea()
    >>> ax = plot.comparison({"original": cat, "eroded": morphology.erosion(cat)})
    """
    if not isinstance(images, Mapping) or not images:
        raise ValueError("Give at least one image, in a dict by title, such as {'original': image}.")
    if columns is None:
        columns = len(images) if len(images) <= 4 else math.ceil(math.sqrt(len(images)))
    check_number("columns", columns, 1, integer=True)
    views = {title: viewable(image) for title, image in images.items()}

    columns = min(columns, len(views))
    tallest = min(max(view.shape[0] / view.shape[1] for view in views.values()), 2)
    width = columns * (1 + _GAP) - _GAP
    height = math.ceil(len(views) / columns) * (_TITLE + tallest + _GAP) - _GAP
    inches = min(_PANEL_INCHES, _MOST_INCHES / width)
    ax = axes(ax, (inches * width, inches * height + 0.4))
    for number, (title, view) in enumerate(views.items()):
        row, column = divmod(number, columns)
        left, top = column * (1 + _GAP), row * (_TITLE + tallest + _GAP) + _TITLE
        rows, cols = view.shape[:2]
        pixel = min(1 / cols, tallest / rows)
        margin = (1 - cols * pixel) / 2
        show(ax, view, extent=(left + margin, left + 1 - margin, top + rows * pixel, top))
        ax.add_artist(_Title(str(title), Bbox.from_bounds(left, top - _TITLE, 1, _TITLE)))
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    return ax


class _Title(Text):
    """Text that shrinks to fit a box in data coordinates, whatever size the axes end up with."""

    def __init__(self, text: str, box: Bbox) -> None:
        super().__init__(box.intervalx.mean(), box.intervaly.mean(), text, ha="center", va="center", parse_math=False)
        self._box, self._full_size = box, self.get_fontproperties().get_size()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        room, size = self._box.transformed(self.get_transform()), self._full_size
        while size >= 1:  # Hinted glyphs do not shrink in proportion, so each size is measured.
            self.set_fontsize(size)
            needed = self.get_window_extent(renderer)
            if needed.width <= abs(room.width) and needed.height <= abs(room.height):
                break
            size *= 0.9
        super().draw(renderer)
