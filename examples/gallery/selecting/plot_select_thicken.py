"""
Thicken one color
=================

The red curve of a finished chart is to stand out. A dilation under a selective ordering grows what is red, and leaves
every other pixel as it was. Under a total order, the other curves and the lettering move too.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.morphology import disk

from skcolormorph import ReferenceOrdering, SelectiveOrdering, morphology, plot

figure, ax = plt.subplots(figsize=(4, 3), dpi=110, layout="constrained")
walks = np.random.default_rng(3).normal(size=(4, 40)).cumsum(axis=1)
for walk, name, color in zip(walks, ["north", "east", "south", "west"], ["C0", "C1", "C2", "C3"], strict=True):
    ax.plot(walk, color=color, label=name)
ax.legend(ncols=2, loc="lower left")
ax.set_ylim(-10, 8)
figure.canvas.draw()
chart = np.array(figure.canvas.buffer_rgba())[..., :3]
plt.close(figure)

selected = morphology.dilation(chart, disk(2), ordering=SelectiveOrdering("red"))
ordered = morphology.dilation(chart, disk(2), ordering=ReferenceOrdering("red"))
plot.comparison({"chart": chart, "red is selected": selected, "all is ordered by nearness to red": ordered})
plt.show()
