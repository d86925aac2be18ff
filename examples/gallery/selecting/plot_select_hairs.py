"""
Remove dark hairs or wires
==========================

Hairs lay on the film when this was scanned. They are black, but so are the shadows, which must stay. An opening of what
is black removes only its thin parts. A plain closing removes the hairs too, and every other dark detail with them.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage
from skimage import data, draw
from skimage.morphology import disk

from skcolormorph import SelectiveOrdering, morphology, plot

portrait = data.astronaut()[10:270, 90:350]
hairs = np.zeros(portrait.shape[:2])
for bends in np.random.default_rng(4).integers(0, 260, (7, 6)).tolist():
    hairs[draw.bezier_curve(*bends, weight=1, shape=hairs.shape)] = 1
cover = np.clip(2 * ndimage.gaussian_filter(hairs, 0.5), 0, 1)[..., None]
scan = np.rint(portrait + cover * ([15, 12, 10] - portrait.astype(float))).astype(np.uint8)

selected = morphology.opening(scan, disk(2), ordering=SelectiveOrdering("black"))
plot.comparison({"scan": scan, "black is opened": selected, "a plain closing": morphology.closing(scan, disk(2))})
plt.show()
