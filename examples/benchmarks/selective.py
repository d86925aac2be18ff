"""Remove thin lines of ink from BSDS500's photographs and keep a disk of it, beside OpenCV's inpainting.

An error is the share of the lines' squared error that is left, averaged over the photographs. A time is the least
processor time of three runs on one thread. Needs SKCOLORMORPH_DATA.
"""

import argparse
import sys
import time
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from skimage.morphology import disk

from skcolormorph import ReferenceOrdering, SelectiveOrdering
from skcolormorph.datasets import load_bsds
from skcolormorph.io import imread
from skcolormorph.metrics import rnmse
from skcolormorph.morphology import opening

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import data_folder

INKS = {
    "blue": (20, 40, 200),
    "red": (220, 30, 30),
    "green": (0, 160, 60),
    "magenta": (200, 0, 200),
    "navy": (30, 30, 110),
    "yellow": (255, 220, 0),
}
FOOTPRINT = disk(5)
# OpenCV's best threshold in ΔE for each kind of line, and the cross rather than the square, on the training set.
THRESHOLDS = {"OpenCV's smoothed": 25, "supersampled": 30}
FINE = 8


def draw(photo, ink, kind, rng):
    """The photograph with a disk 61 pixels wide, and that with twelve lines 1 or 2 pixels wide."""
    size = np.array(photo.shape[1::-1])
    radius = min(30, int(size.min()) // 5)  # The disk must not hide a small picture.
    clean = cv2.circle(photo.copy(), (size * rng.uniform(0.15, 0.85, 2)).astype(int), radius, ink, -1, cv2.LINE_AA)
    ends = rng.integers(size, size=(12, 2, 2))
    if kind == "supersampled":  # These cover only their nominal width, and so are fainter.
        fine = np.zeros(FINE * size[::-1], np.uint8)
        for number, (start, end) in enumerate(FINE * ends):
            cv2.line(fine, start, end, 255, FINE * (1 + number % 2) - 1)
        cover = cv2.resize(fine, size, interpolation=cv2.INTER_AREA)[..., None] / 255
        return clean, np.rint(clean + cover * (np.array(ink) - clean)).astype(np.uint8)
    marked = clean.copy()
    for number, (start, end) in enumerate(ends):
        cv2.line(marked, start, end, ink, 1 + number % 2, cv2.LINE_AA)
    return clean, marked


def by_opencv(threshold, ink, image):
    lab, center = (cv2.cvtColor(np.uint8(each), cv2.COLOR_RGB2Lab) for each in (image, [[ink]]))
    squares = (np.arange(256)[:, None, None] - center.astype(float)) ** 2 * [(100 / 255) ** 2, 1, 1]
    distances = cv2.transform(cv2.LUT(lab, squares.astype(np.float32)), np.ones((1, 3)))
    near = (distances <= threshold**2).view(np.uint8)
    thin = cv2.morphologyEx(near, cv2.MORPH_TOPHAT, FOOTPRINT)
    return cv2.inpaint(image, cv2.dilate(thin, disk(1)), 3, cv2.INPAINT_TELEA)


def selectively(tolerance, ink, image):
    return opening(image, FOOTPRINT, ordering=SelectiveOrdering(ink, tolerance=tolerance))


def by_total_order(ink, image):
    return opening(image, FOOTPRINT, ordering=ReferenceOrdering(ink))


def measure(method, ink, clean, marked):
    """The error and the milliseconds."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = method(ink, marked)
        times.append(time.process_time() - start)
    return rnmse(clean, marked, result), 1000 * min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--split", choices=["train", "val"], default="val")
    parser.add_argument("--every", type=int, default=1, help="take only every so many photographs")
    parser.add_argument("--tolerance", type=float, help="in ΔE, for both methods, in place of their defaults")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    photos = [imread(file) for file in load_bsds(data_folder("bsds500"), arguments.split).data[:: arguments.every]]

    columns = ["ours", "OpenCV", "ratio", "worst ratio", "total order", "ms", "OpenCV's ms", "ratio"]
    print(f"{'lines':20}{'ink':10}", *(f"{column:>11}" for column in columns))
    for kind, threshold in THRESHOLDS.items():
        rng, scores = np.random.default_rng(0), {name: [] for name in INKS}
        ours, theirs = partial(selectively, arguments.tolerance), partial(by_opencv, arguments.tolerance or threshold)
        for number, photo in enumerate(photos):
            name, ink = list(INKS.items())[number % len(INKS)]
            pair = draw(photo, ink, kind, rng)
            scores[name].append([measure(method, ink, *pair) for method in (ours, theirs, by_total_order)])
        scores = {name: np.array(rows) for name, rows in scores.items() if rows}
        for name, rows in (scores | {"all inks": np.concatenate(list(scores.values()))}).items():
            (error, peer_error, ordered_error), (ms, peer_ms, _) = rows.mean(axis=0).T
            worst = np.max(rows[:, 0, 0] / rows[:, 1, 0])
            figures = error, peer_error, error / peer_error, worst, ordered_error, ms, peer_ms, ms / peer_ms
            print(f"{kind:20}{name:10}", *(f"{figure:11.3f}" for figure in figures))


if __name__ == "__main__":
    main()
