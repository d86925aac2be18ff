"""
Clean one stain's structures
============================

In this section of a colon, hematoxylin stains the nuclei blue, and DAB the glands brown. An area opening of the
hematoxylin removes the slivers of nuclei that the knife only grazed. An area closing of the DAB makes the glands solid.
Each leaves the other stain's structures as they were.
"""

import matplotlib.pyplot as plt
from skimage import data

from skcolormorph import SelectiveOrdering, StainOrdering, morphology, plot

tissue = data.immunohistochemistry()[230:450, 150:370]
blue = SelectiveOrdering(StainOrdering("hematoxylin")).fit([tissue])  # This learns how much of the stain counts.
brown = SelectiveOrdering(StainOrdering("dab")).fit([tissue])
plot.comparison(
    {
        "tissue": tissue,
        "small nuclei removed": morphology.area_opening(tissue, 100, ordering=blue),
        "glands made solid": morphology.area_closing(tissue, 400, ordering=brown),
    }
)
plt.show()
