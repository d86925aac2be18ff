"""The picture that shows a heat map: the image, tinted where it is warm, with a line around each defect."""

from typing import Any

import numpy as np
from scipy import ndimage

from ...plot._canvas import viewable

# Red, green, blue and opacity: at the usual heat, just below the threshold, just above it, and far above.
_TINTS = np.array([(0, 120, 255, 0), (0, 120, 255, 0.4), (255, 0, 0, 0.2), (255, 0, 0, 0.3)])


def draw_heat(image: Any, heat: np.ndarray, usual_heat: float) -> np.ndarray:
    """An 8-bit picture of an image and its heat map."""
    view, heats = np.atleast_3d(viewable(image)), [min(usual_heat, 0.9), 1, 1 + 1e-9, 3]
    *rgb, opacity = (np.interp(heat, heats, column) for column in _TINTS.T)
    overlay = np.rint(view[..., :3] + opacity[..., None] * (np.dstack(rgb) - view[..., :3])).astype(np.uint8)
    is_defect, line_width = heat > 1, 1 + max(heat.shape) // 1000
    overlay[ndimage.maximum_filter(is_defect, 2 * line_width + 1) & ~is_defect] = 255
    return np.dstack([overlay, view[..., 3]]) if view.shape[-1] == 4 else overlay
