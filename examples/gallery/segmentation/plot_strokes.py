"""
From strokes to counted objects
===============================

A few strokes teach a classifier what a coin and the table look like. The probability of one class then gives
objects, and a table of their measures.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data
from skimage.color import label2rgb

from skcolormorph.segmentation import PixelClassifier, detect_objects, measure_objects

image = data.coins()

strokes = np.zeros(image.shape, np.uint8)
strokes[8:11, 20:200] = strokes[20:290, 72:75] = strokes[224:227, 180:370] = strokes[90:150, 301:304] = 1
strokes[53:56, 24:66] = strokes[18:70, 334:337] = strokes[174:214, 211:214] = strokes[262:265, 219:270] = 2

probability = PixelClassifier().fit([image], [strokes]).predict_proba([image])[0][..., 1]
coins = detect_objects(probability, image)
table = measure_objects(coins)

figure, axes = plt.subplots(1, 3, figsize=(12, 3.5), layout="constrained")
axes[0].imshow(image, cmap="gray")
axes[0].imshow(np.ma.masked_equal(strokes, 0), cmap="bwr", interpolation="nearest")
axes[1].imshow(probability, cmap="coolwarm", interpolation="nearest")
axes[2].imshow(label2rgb(coins, image))
for row, col, diameter in zip(table["row"], table["column"], table["diameter"], strict=True):
    axes[2].text(col, row, f"{diameter:.0f}", color="white", ha="center", va="center")
for ax, title in zip(axes, ["strokes", "probability", f"{coins.max()} objects, and their diameters"], strict=True):
    ax.set(title=title, xticks=[], yticks=[])
plt.show()
