"""Patches of Indian Pines, classified by make_texture_classifier() from all 200 bands, from 13, and from three.

    python examples/benchmarks/land_patches.py [--side 5] [--seeds 5]

A field is a connected region of one class, and a patch is a square that lies within one field. Patches do not overlap.
Each is tested by a model that has seen no patch of its field, so only classes with several fields take part.
"""

import argparse
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from skimage.measure import label
from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier

from skcolormorph import make_texture_classifier

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import data_folder

TRUE_COLOR, FALSE_COLOR = [26, 15, 7], [45, 26, 15]  # Red, green and blue; near infrared, red and green.


def cut(cube, truth, side):
    """The patches, their classes and their fields."""
    fields, is_free, found = label(truth, connectivity=1), truth > 0, []
    for row, col in np.ndindex(truth.shape[0] - side + 1, truth.shape[1] - side + 1):
        square = np.s_[row : row + side, col : col + side]
        if is_free[square].all() and (fields[square] == fields[row, col]).all():
            is_free[square] = False
            found.append((cube[square], truth[row, col], fields[row, col]))
    patches, classes, fields = map(np.array, zip(*found, strict=True))
    kept = np.array([len(set(fields[classes == each])) > 1 for each in classes])
    return patches[kept], classes[kept], fields[kept]


def accuracies(model, samples, classes, deals, **params):
    """In %, for each way of dealing the fields into folds."""
    answers = [cross_val_predict(model, samples, classes, cv=folds, params=params) for folds in deals]
    return 100 * np.mean(np.equal(answers, classes), axis=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--side", type=int, default=5, help="of a patch, in pixels")
    parser.add_argument("--seeds", type=int, default=5, help="so many times, the fields are dealt into the folds")
    parser.add_argument("--folds", type=int, default=4)
    args = parser.parse_args()
    cube, truth = (np.load(data_folder("indian-pines") / f"Indian_pines_{name}.npy") for name in ("corrected", "gt"))
    patches, classes, fields = cut(cube, truth, args.side)
    print(f"{len(patches)} patches of {len(set(classes))} classes in {len(set(fields))} fields")
    warnings.filterwarnings("ignore", "Each class lies within one group")
    splitters = [StratifiedGroupKFold(args.folds, shuffle=True, random_state=seed) for seed in range(args.seeds)]
    deals = [list(splitter.split(classes, classes, fields)) for splitter in splitters]

    n_bands = cube.shape[-1]
    choices = {
        "all": np.arange(n_bands),
        "13, evenly spaced": np.linspace(0, n_bands - 1, 13).astype(int),
        "three, evenly spaced": n_bands * np.arange(1, 6, 2) // 6,
        "false color": np.minimum(FALSE_COLOR, n_bands - 1),
        "true color": np.minimum(TRUE_COLOR, n_bands - 1),
    }
    print(f"{'accuracy, %':36} {'mean':>6} {'least':>6} {'most':>6} {'mean spectrum, 1-NN':>20}")
    with TemporaryDirectory() as memory:
        for name, bands in choices.items():
            images = patches[..., bands]
            nearest = accuracies(KNeighborsClassifier(1), images.mean(axis=(1, 2)), classes, deals).mean()
            kinds = {name: (None, images)}
            if len(bands) == 3:
                stretched = (images - images.min(axis=(0, 1, 2))) / np.ptp(images, axis=(0, 1, 2))
                kinds[f"{name}, as a picture"] = ("auto", stretched)
            for title, (color_space, samples) in kinds.items():
                model = make_texture_classifier(color_space=color_space, memory=memory)
                found = accuracies(model, samples, classes, deals, classifier__groups=fields)
                print(
                    f"{title:36} {found.mean():6.1f} {found.min():6.1f} {found.max():6.1f} {nearest:20.1f}", flush=True
                )


if __name__ == "__main__":
    main()
