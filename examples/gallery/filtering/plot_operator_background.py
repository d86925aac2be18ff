"""
Evening out a background, and filling gaps
==========================================

Colored ink on unevenly lit paper. Subtracting the background makes the paper white, but leaves the ink pale where the
light was dim. Dividing by it gives the ink its own color everywhere.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data
from skimage.morphology import disk

from skcolormorph import morphology, plot

page = data.page()[..., None] / 255
inks = np.where(np.arange(len(page))[:, None, None] < 45, (0.9, 0, 0), (0, 0.1, 0.6))
paper = morphology.closing(page, disk(6))
scan = (page + (paper - page) * inks) * (1, 0.95, 0.8)
evened = {
    method: morphology.subtract_background(scan, disk(6), light_background=True, method=method)
    for method in ("subtract", "divide")
}
plot.comparison({"scan": scan, **evened})
plt.show()

# %%
# Missing pixels, here the stripes of a failed sensor, take the color of the nearest valid one, or the nearby color
# that is closest to a smooth fill.

cat = data.chelsea()[60:240, 100:340]
valid = np.indices(cat.shape[:2]).sum(axis=0) % 30 > 4
filled = {method: morphology.fill_missing(cat, method=method, mask=valid) for method in ("nearest", "smooth")}
plot.comparison({"with gaps": cat * valid[..., None], **filled})
plt.show()
