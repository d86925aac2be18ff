"""Patches of Indian Pines, classified by make_texture_classifier() from all 200 bands, from 13, and from three.

    python examples/benchmarks/land_patches.py [--side 5] [--folds 4]

A field is a connected region of one class, and a patch is a square that lies within one field. Patches do not overlap.
Each is tested by a model that has seen no patch of its field, so only classes with several fields take part.
"""

import argparse
import sys
import warnings
from pathlib import Path

import numpy as np
from skimage.measure import label
from sklearn.model_selection import StratifiedGroupKFold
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


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--side", type=int, default=5, help="of a patch, in pixels")
    parser.add_argument("--folds", type=int, default=4)
    args = parser.parse_args()
    cube, truth = (np.load(data_folder("indian-pines") / f"Indian_pines_{name}.npy") for name in ("corrected", "gt"))
    patches, classes, fields = cut(cube, truth, args.side)
    print(f"{len(patches)} patches of {len(set(classes))} classes in {len(set(fields))} fields")
    warnings.filterwarnings("ignore", "Each class lies within one group")
    folds = list(StratifiedGroupKFold(args.folds).split(classes, classes, fields))

    n_bands = cube.shape[-1]
    choices = {
        "all": np.arange(n_bands),
        "13, evenly spaced": np.linspace(0, n_bands - 1, 13).astype(int),
        "three, evenly spaced": n_bands * np.arange(1, 6, 2) // 6,
        "false color": np.minimum(FALSE_COLOR, n_bands - 1),
        "true color": np.minimum(TRUE_COLOR, n_bands - 1),
    }
    print(f"{'bands':22} {'as bands':>9} {'as sRGB':>9} {'mean spectrum, 1-NN':>20}")
    for name, bands in choices.items():
        images, right = patches[..., bands], np.full((3, len(patches)), np.nan)
        low, high = images.min(axis=(0, 1, 2)), images.max(axis=(0, 1, 2))
        kinds = [(None, images), ("auto", (images - low) / (high - low))][: 1 + (len(bands) == 3)]
        spectra = images.mean(axis=(1, 2))
        for train, test in folds:
            for row, (color_space, samples) in enumerate(kinds):
                model = make_texture_classifier(color_space=color_space)
                model.fit(samples[train], classes[train], classifier__groups=fields[train])
                right[row, test] = model.predict(samples[test]) == classes[test]
            nearest = KNeighborsClassifier(1).fit(spectra[train], classes[train])
            right[2, test] = nearest.predict(spectra[test]) == classes[test]
        as_bands, as_srgb, baseline = (f"{score:.1f}".replace("nan", "") for score in 100 * right.mean(axis=1))
        print(f"{name:22} {as_bands:>9} {as_srgb:>9} {baseline:>20}", flush=True)


if __name__ == "__main__":
    main()
