"""The picture that shows a label map: the image, tinted by its labels."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from PIL import ImageColor

from ...plot._canvas import viewable

_MAX_SIDE = 3000


def overlay_step(shape: Sequence[int]) -> int:
    """An overlay shows every n-th row and column of an image of this shape. This is n."""
    return math.ceil(max(shape[:2]) / _MAX_SIDE)


def draw_overlay(
    image: np.ndarray, labels: np.ndarray, colors: Mapping[int, str], objects: np.ndarray | None
) -> np.ndarray:
    """The image tinted by its labels' colors, with a line around each region, or else around each of the `objects`."""
    view = np.atleast_3d(viewable(image))
    overlay = np.array(np.broadcast_to(view[..., :3], (*labels.shape, 3)))
    edges = _edges(labels, both_sides=True)
    for label in colors.keys() & np.unique(labels).tolist():
        rgb, region = np.array(ImageColor.getrgb(colors[label])[:3], np.float32), labels == label
        overlay[region] = 0.72 * overlay[region] + 0.28 * rgb
        if objects is None:
            overlay[region & edges] = rgb
    if objects is not None:
        overlay[_edges(objects, both_sides=False)] = 255
    return np.dstack([overlay, view[..., 3]]) if view.shape[-1] == 4 else overlay


def _edges(labels: np.ndarray, both_sides: bool) -> np.ndarray:
    """The pixels before a change of label, down or across; with `both_sides`, also those after it."""
    edges = np.zeros(labels.shape, bool)
    for plane, found in ((labels, edges), (labels.T, edges.T)):
        changes = plane[1:] != plane[:-1]
        found[:-1] |= changes
        if both_sides:
            found[1:] |= changes
    return edges
