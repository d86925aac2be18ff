"""
Inspecting a surface from sound samples alone
=============================================

:class:`~skcolormorph.segmentation.SurfaceInspector` learns twenty sound pieces of a drawn twill, and is then shown a
sound piece and three faulty ones. It has seen no defect. Heat above 1, outlined here, is one.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage

from skcolormorph import SurfaceInspector

rng = np.random.default_rng(0)
rows, cols = np.indices((160, 160))


def twill(rib_direction=1):
    """Blue cloth with slanting ribs, which waver a little, under a lamp that varies."""
    waver = 25 * ndimage.gaussian_filter(rng.normal(size=rows.shape), 12)
    ribs = np.sin(0.9 * (rows + rib_direction * cols) + waver + rng.uniform(0, 7))
    gray = rng.uniform(0.85, 1.15) * (0.6 + 0.1 * ribs + rng.normal(0, 0.04, rows.shape))
    return (gray[..., None] * [0.5, 0.7, 1] + rng.normal(0, 0.02, (*rows.shape, 3))).clip(0, 1)


inspector = SurfaceInspector().fit([twill() for _ in range(20)])

thread = (abs(rows - 60 - 12 * np.sin(cols / 20)) < 1) & (abs(cols - 80) < 45)
stain = np.exp(-((np.hypot(rows - 100, cols - 60) / 16) ** 4))
patch = (abs(rows - 70) < 16) & (abs(cols - 100) < 22)
pieces = {
    "sound": twill(),
    "a loose thread": twill() * (1 - 0.35 * thread[..., None]),
    "a faint stain": twill() * (1 - stain[..., None] * [0, 0.02, 0.08]),
    "woven the wrong way": twill(np.where(patch, -1, 1)),
}
heat_maps = inspector.transform(list(pieces.values()))

figure, axes = plt.subplots(2, 4, figsize=(11, 5.4), layout="constrained")
for (top, bottom), (title, piece), heat in zip(axes.T, pieces.items(), heat_maps, strict=True):
    top.imshow(piece)
    top.set_title(title)
    shown = bottom.imshow(heat, cmap="inferno", vmin=0.5, vmax=5)
    bottom.contour(heat > 1, [0.5], colors="white", linewidths=1)
    bottom.set_title(f"greatest heat {heat.max():.1f}")
    top.set_axis_off()
    bottom.set_axis_off()
figure.colorbar(shown, ax=axes[1], label="heat", extend="max")
plt.show()
