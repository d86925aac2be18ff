"""Draw the picture at the top of the README and the manual."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage
from skimage import data, draw
from skimage.morphology import disk

import skcolormorph as cm
from skcolormorph import morphology

PAINTS = np.uint8([[0, 0, 0], [40, 120, 230], [250, 160, 30]])
# For the stroma and for the glands: the row and column of each stroke's two ends.
STROKES = [
    [(150, 25, 285, 40), (150, 235, 255, 272), (70, 80, 122, 205), (215, 205, 300, 235)],
    [(130, 80, 170, 160), (200, 85, 285, 150), (15, 140, 75, 210), (20, 10, 35, 45)],
]


def pen_marks():
    cat, turn = data.chelsea()[:300, 100:400], np.linspace(0, 1, 4000)
    pen = np.zeros(cat.shape[:2])
    for rows, cols in [
        (118 + 42 * np.sin(7 * turn), 72 + (45 + 6 * turn) * np.cos(7 * turn)),
        (135 + 38 * np.sin(7 * turn), 218 + (40 + 6 * turn) * np.cos(7 * turn)),
        (245 + 18 * np.sin(60 * turn), 25 + 250 * turn + 12 * np.cos(60 * turn)),
    ]:
        pen[rows.astype(int), cols.astype(int)] = 1
    cover = np.clip(2.5 * ndimage.gaussian_filter(pen, 0.7), 0, 1)[..., None]
    marked = np.rint(cat + cover * ([20, 40, 190] - cat)).astype(np.uint8)
    return marked, morphology.opening(marked, disk(5), ordering=cm.SelectiveOrdering("blue", rim=2))


def lettering():
    image = data.stereo_motorcycle()[0][110:310, 330:530]
    return image, morphology.area_closing(image, 900, ordering=cm.SelectiveOrdering("red", rim=2))


def impulses():
    clean, rng = data.astronaut()[10:330, 60:380], np.random.default_rng(0)
    hit = rng.random((*clean.shape[:2], 1)) < 0.25
    noisy = np.where(hit, rng.integers(256, size=clean.shape, dtype=np.uint8), clean)
    return noisy, morphology.remove_impulses(noisy)


def from_strokes():
    image = data.immunohistochemistry()[192:, 192:]
    strokes = np.zeros(image.shape[:2], np.uint8)
    for label, lines in enumerate(STROKES, 1):
        for ends in lines:
            strokes[draw.line(*ends)] = label
    strokes = morphology.dilation(strokes, disk(2))
    (labels,) = cm.PixelClassifier().fit([image], [strokes]).predict([image])
    return np.where(strokes[..., None], PAINTS[strokes], image), PAINTS[labels] // 2 + image // 2


JOBS = {
    "Remove only the blue ink": pen_marks,
    "Fill only the holes in red": lettering,
    "Remove impulse noise": impulses,
    "Segment from a few strokes": from_strokes,
}

figure, axes = plt.subplots(2, len(JOBS), figsize=(10, 5.25), layout="constrained")
for column, (title, job) in zip(axes.T, JOBS.items(), strict=True):
    column[0].set_title(title, fontsize=11)
    for ax, picture in zip(column, job(), strict=True):
        ax.imshow(picture)
        ax.set_axis_off()
figure.savefig(Path(__file__).with_suffix(".jpg"), dpi=132, pil_kwargs={"quality": 88, "subsampling": 0})
