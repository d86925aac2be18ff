"""Time the operators on labels beside scikit-image and rasterio, and on maps of 0.4 and 4 megapixels.

The maps are a photograph's colors in eight classes, which is as speckled as a pixel classifier's output, and
pure noise; and for the operators on shapes, also ten thousand cells and a few large disks.
A time is the least processor time of three runs, in turns with its peer.
Needs the ``benchmark`` extra.
"""

import argparse
import time
from functools import partial

import numpy as np
from rasterio import features
from scipy import ndimage
from scipy.cluster.vq import kmeans2, vq
from skimage import data, segmentation
from skimage.filters import rank
from skimage.morphology import disk

from skcolormorph import labels


def label_by_label(operator, reach, image):
    """A binary operator on each label, within its bounding box."""
    result = np.zeros_like(image)
    for label, box in enumerate(ndimage.find_objects(image), 1):
        if box:
            box = tuple(slice(max(side.start - reach, 0), side.stop + reach) for side in box)
            result[box][operator(image[box] == label)] = label
    return result


SQUARE = np.ones((3, 3), np.uint8)
PAIRS = {
    "majority, 3x3": (partial(labels.majority, footprint=SQUARE), partial(rank.majority, footprint=SQUARE)),
    "majority, disk(7)": (partial(labels.majority, footprint=disk(7)), partial(rank.majority, footprint=disk(7))),
    "sieve, 10": (partial(labels.sieve, min_size=10), partial(features.sieve, size=10)),
    "sieve, 500": (partial(labels.sieve, min_size=500), partial(features.sieve, size=500)),
    "expand_labels, 5": (partial(labels.expand_labels, distance=5), partial(segmentation.expand_labels, distance=5)),
}
SHAPE_PAIRS = {
    "open_labels": (
        partial(labels.open_labels, footprint=disk(3)),
        partial(label_by_label, partial(ndimage.binary_opening, structure=disk(3)), 0),
    ),
    "close_labels": (
        partial(labels.close_labels, footprint=disk(3)),
        partial(label_by_label, partial(ndimage.binary_closing, structure=disk(3)), 3),
    ),
    "fill_label_holes": (labels.fill_label_holes, partial(label_by_label, ndimage.binary_fill_holes, 0)),
    "clear_border_labels": (labels.clear_border_labels, segmentation.clear_border),
}


def seconds(*calls):
    def once(call):
        start = time.process_time()
        call()
        return time.process_time() - start

    return np.min([[once(call) for call in calls] for _ in range(3)], axis=0)


def maps(side):
    colors = data.astronaut().reshape(-1, 3).astype(float)
    classes = vq(colors, kmeans2(colors[::50], 8, minit="++", seed=0)[0])[0].reshape(512, 512)
    yield "classes", np.tile(classes[:400, :500].astype(np.uint8), (5, 4))[:side, :side].copy()
    yield "noise", np.random.default_rng(0).integers(8, size=(side, side), dtype=np.uint8)
    for kind, share in [("cells", 1 / 400), ("few", 1 / 400_000)]:
        seeds = np.random.default_rng(0).random((side, side)) < share
        seeds[side // 2, side // 2] = True
        yield kind, segmentation.expand_labels(ndimage.label(seeds)[0], 8 if kind == "cells" else 100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=2000, help="of the larger maps, up to 2000")
    side = parser.parse_args().side
    print(f"{'':28}{'ms':>8}{'peer':>8}{'ratio':>8}{'scaling':>9}")
    for kind, large in maps(side):
        small = large[: side // 5, : side // 2].copy()
        for name, (ours, peer) in (SHAPE_PAIRS if kind in ("cells", "few") else PAIRS | SHAPE_PAIRS).items():
            own, other, tenth = seconds(partial(ours, large), partial(peer, large), partial(ours, small))
            print(f"{name:20}{kind:8}{1000 * own:8.0f}{1000 * other:8.0f}{own / other:8.2f}{own / tenth / 10:9.2f}")
