"""
Finding knots in wood, stage by stage
=====================================

Sound wood has large regions of even grain. Hanbury and Serra measure the grain's orientation, keep those
regions with a labeled opening, and flag what is left. The boards here are synthetic;
:doc:`/results/defects` has the figures for real ones.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage

from skcolormorph import DefectDetector, circular


def make_board(seed):
    """Veins that flow around two knots, on a dark conveyor; and the mask of the knots."""
    rng = np.random.default_rng(seed)
    rows, cols = np.indices((160, 240))
    phase = cols + 150 * ndimage.gaussian_filter(rng.normal(size=rows.shape), 20)
    shade, knots = np.ones(rows.shape), np.zeros(rows.shape, bool)
    for row, col in rng.uniform([[25, 45], [25, 140]], [[135, 100], [135, 195]]):
        radius = np.hypot(rows - row, (cols - col) / 1.5)
        phase = np.where(radius < 9, 1.5 * radius, phase - (cols - col) * np.exp(-((radius / 16) ** 2)))
        shade -= 0.4 / (1 + np.exp(radius - 9))
        knots |= radius < 9
    gray = shade * (0.85 + 0.07 * np.sin(phase)) + rng.normal(0, 0.015, rows.shape)
    on_board = (cols >= 15) & (cols < 225)
    return np.where(on_board[..., None], gray[..., None] * [1, 0.8, 0.55], 0.05).clip(0, 1), knots


# %%
# Without masks, :class:`~skcolormorph.segmentation.DefectDetector` finds the board and runs these steps.

image, _ = make_board(0)
paper = DefectDetector().fit([image])
board = paper.find_boards([image])[0]
orientation, coherence = circular.dominant_orientation(image, window=8, step=4, period=180, mask=board)
options = {"footprint": np.ones((5, 5)), "omega": 45, "step": 22.5, "connected": True, "period": 180}
opened = circular.labeled_opening(orientation, **options)
residue = circular.labeled_residue(orientation, **options)

# %%
# With masks, it learns to tell a knot from grain that merely bends.

images, masks = zip(*map(make_board, range(1, 5)), strict=True)
trained = DefectDetector().fit(images, masks)

figure, axes = plt.subplots(2, 4, figsize=(13, 5), layout="constrained")
stages = {
    "1. the board": (image, {}),
    "2. orientation, 0° to 180°": (orientation, {"cmap": "twilight", "vmin": 0, "vmax": 180}),
    "3. its coherence": (coherence, {"cmap": "gray", "vmin": 0.6}),
    "4. connected labeled opening": (opened, {"cmap": "gray"}),
    "5. its residue": (residue, {"cmap": "gray"}),
    "6. the paper's method": (image, {}),
    "7. learned probability": (trained.predict_proba([image])[0], {"cmap": "gray"}),
    "8. the trained detector": (image, {}),
}
for ax, (title, (values, style)) in zip(axes.flat, stages.items(), strict=True):
    ax.imshow(values, **style)
    ax.set_title(title)
    ax.set_axis_off()
for ax, outline in [
    (axes[0, 0], board),
    (axes[1, 1], paper.predict([image])[0]),
    (axes[1, 3], trained.predict([image])[0]),
]:
    ax.contour(outline, [0.5], colors="blue")
plt.show()
