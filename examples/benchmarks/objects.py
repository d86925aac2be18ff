"""Counting objects from strokes: detect_objects beside split_objects and the textbook's watershed.

    python examples/benchmarks/objects.py [--scenes N]

Each image of $SKCOLORMORPH_DATA/objects/nuclei is classified from its own strokes. An object is found if one of ours
overlaps it with an IoU above a half. F1 and the count's relative error are averaged over the images. detect_objects
was designed and fitted on the even images, so the odd ones are also scored apart. Made-up scenes follow, N of a kind.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from scipy import ndimage
from skimage.feature import peak_local_max
from skimage.segmentation import watershed
from threadpoolctl import threadpool_limits

from skcolormorph.io import imread
from skcolormorph.segmentation import PixelClassifier, detect_objects, split_objects

sys.path.append(str(Path(__file__).parents[1]))
from made_up_objects import KINDS, draw_strokes, outlines, picture, score
from public_sets import data_folder


def textbook(probability, _):
    """Open, fill, flood the distances from their peaks, and drop what is small. Its sizes suit the nuclei."""
    mask = ndimage.binary_fill_holes(ndimage.binary_opening(probability > 0.5))
    distances, seeds = ndimage.distance_transform_edt(mask), np.zeros(mask.shape, int)
    peaks = peak_local_max(distances, min_distance=7, exclude_border=False)
    seeds[*peaks.T] = np.arange(1, len(peaks) + 1)
    objects = watershed(-distances, seeds, mask=mask)
    return objects * (np.bincount(objects.ravel()) >= 30)[objects]


METHODS = {
    "detect_objects": detect_objects,
    "without image": lambda probability, _: detect_objects(probability),
    "of the mask": lambda probability, _: detect_objects(probability > 0.5),
    "split_objects": lambda probability, _: split_objects(probability > 0.5, min_size=10),
    "textbook": textbook,
}


def trial(image, strokes, truth, methods):
    """For each method its F1, its count's error, and its time as a share of that of training and predicting."""
    start = time.process_time()
    probability = PixelClassifier().fit([image], [strokes]).predict_proba([image])[0][..., 1]
    classifying, rows = time.process_time() - start, []
    for name in methods:
        start = time.process_time()
        objects = METHODS[name](probability, image)
        share = (time.process_time() - start) / classifying
        rows.append([*score(truth, objects), share])
    return rows


def nuclei(folder):
    names = sorted(path.name for path in (folder / "images").iterdir())
    slides = [[imread(folder / kind / name) for kind in ("images", "strokes", "truth")] for name in names]
    trial(*slides[0], METHODS)  # Compile.
    results = np.array([trial(*slide, METHODS) for slide in slides])
    print(f"{'':24}{'F1':>6}{'count error':>13}{'time':>7}")
    for index, name in enumerate(METHODS):
        for half, chosen in {"even": np.s_[::2], "odd": np.s_[1::2], "all": np.s_[:]}.items():
            f1, error, share = results[chosen, index].mean(axis=0)
            print(f"{name:18}{half:6}{f1:6.2f}{error:13.0%}{share:7.2f}")


def made_up(n_scenes):
    methods = ["detect_objects", "split_objects", "textbook"]
    print(f"\n{'F1, count error':16}", *(f"{name:>15}" for name in methods))
    for number, kind in enumerate(KINDS):
        results = []
        for seed in range(n_scenes):
            rng = np.random.default_rng([3, number, seed])
            image = picture(truth := outlines(kind, rng), rng)
            results.append(trial(image, draw_strokes(truth, rng), truth, methods))
        print(f"{kind:16}", *(f"{f1:9.2f}{error:6.0%}" for f1, error, _ in np.mean(results, axis=0)), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scenes", type=int, default=6)
    n_scenes = parser.parse_args().scenes
    with threadpool_limits(1):
        nuclei(data_folder("objects") / "nuclei")
        if n_scenes:
            made_up(n_scenes)
