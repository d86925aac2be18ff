"""
Remove pen marks
================

Someone has drawn on a photograph with a blue pen. An opening removes whatever is blue and thinner than the disk, and
fills it in with colors from beside it.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage
from skimage import data
from skimage.morphology import disk

from skcolormorph import SelectiveOrdering, morphology, plot

cat = data.chelsea()[30:290, 90:400]
turn = np.linspace(0, 1, 4000)
pen = np.zeros(cat.shape[:2])
for rows, cols in [
    (88 + 42 * np.sin(7 * turn), 82 + (45 + 6 * turn) * np.cos(7 * turn)),
    (105 + 38 * np.sin(7 * turn), 228 + (40 + 6 * turn) * np.cos(7 * turn)),
    (215 + 18 * np.sin(60 * turn), 30 + 250 * turn + 12 * np.cos(60 * turn)),
]:
    pen[rows.astype(int), cols.astype(int)] = 1
cover = np.clip(2.5 * ndimage.gaussian_filter(pen, 0.7), 0, 1)[..., None]
marked = np.rint(cat + cover * ([20, 40, 190] - cat)).astype(np.uint8)

blue = SelectiveOrdering("blue", rim=2)  # The pen's edge is soft, so its halo is two pixels wide.
cleaned = morphology.opening(marked, disk(5), ordering=blue)
plot.comparison({"marked": marked, "what is blue": blue.select(marked), "opened": cleaned})
plt.show()
