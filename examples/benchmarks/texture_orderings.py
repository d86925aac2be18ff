"""What the ordering does to a texture classifier, and what a search over α and the reference gains.

    python examples/benchmarks/texture_orderings.py [--full] [--sets NAME ...]

Each row is the groups "color" and "ordered" under one ordering, with KernelDiscriminant. A learned ordering is
fitted on each split's training images. The search picks its setting by three folds within those images. Without
--full, usptex is cut to every third class, and materials to every second image.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid, cross_val_score

import skcolormorph as cm
from skcolormorph.feature._textures.ordered import OrderedPicture
from skcolormorph.feature._textures.pictures import Planes

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import load_with_splits

SETS = ["usptex", "leaves", "materials", "eurosat"]
GRID = {"reference": ["mean", "white", "purple"], "alpha": [1, 40]}
ORDERINGS = [
    cm.ReferenceOrdering("mean"),
    cm.LexicographicOrdering(),
    cm.AlphaModulusOrdering(),
    cm.QuantizedOrdering(),
    cm.MarkerOrdering(),
    cm.SphericalOrdering(),
    cm.WitteOrdering(),
    cm.BitInterleavedOrdering(),
    cm.GamutPotentialOrdering(),
    cm.HistogramOrdering(),
    cm.HistogramPotentialOrdering(),
    cm.ProjectionOrdering(),
    cm.DepthOrdering(),
    cm.NearestClassOrdering(),
]


def load(name, full):
    images, labels, splits = load_with_splits(name)
    subsets = {"usptex": labels % 3 == 0, "materials": np.arange(len(labels)) % 2 == 0}
    if full or name not in subsets:
        return images, labels, splits
    kept = subsets[name]
    place = np.cumsum(kept) - 1
    return images[kept], labels[kept], [[place[rows[kept[rows]]] for rows in split] for split in splits]


def ordered_features(ordering, image):
    """The descriptor's columns that depend on the ordering. The others are computed once, which saves a third."""
    lab, picture = Planes.in_lab(image, None), OrderedPicture.read(ordering.order(image))
    levels = (picture.shrunk(scale, lab.shrunk(scale)) for scale in (1, 2, 4))
    return np.concatenate([values.ravel() for level in levels for _, values in level.measure()], dtype=float).round(9)


def describe(ordering, common, images, labels, splits):
    """The features of all images, for each split."""
    fits = [clone(ordering).fit(images[train], labels[train]) for train, _ in splits] if ordering.learns else [ordering]
    features = [np.hstack([common, [ordered_features(each, image) for image in images]]) for each in fits]
    return features * (len(splits) // len(fits))


def without_order(images):
    """The groups "color" and "channels"; and the columns of "color" and "ordered" that no ordering changes."""
    descriptor = cm.ColorTextureDescriptor(groups=["color", "channels"], alignment=True)
    features, names = descriptor.fit_transform(images), descriptor.get_feature_names_out()
    wanted = (cm.ColorTextureDescriptor(groups=["color", group]).fit(images) for group in ("channels", "ordered"))
    return [features[:, np.isin(names, each.get_feature_names_out())] for each in wanted]


def accuracy(features, labels, splits):
    pairs = zip(features, splits, strict=True)
    scores = [
        cm.KernelDiscriminant().fit(X[train], labels[train]).score(X[test], labels[test]) for X, (train, test) in pairs
    ]
    return f"{100 * np.mean(scores):10.1f}"


def search(candidates, labels, splits):
    """For each split, the features of the candidate that does best within the training images."""
    for number, (train, _) in enumerate(splits):
        scores = [cross_val_score(cm.KernelDiscriminant(), X[number][train], labels[train], cv=3) for X in candidates]
        yield candidates[np.argmax(np.mean(scores, axis=1))][number]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--full", action="store_true", help="use the whole sets, in about twice the time")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    args = parser.parse_args()
    sets = {name: load(name, args.full) for name in args.sets}

    channels, common = zip(*(without_order(images) for images, _, _ in sets.values()), strict=True)

    def show(name, features):
        cells = (accuracy(X, *each[1:]) for X, each in zip(features, sets.values(), strict=True))
        print(f"{name!s:50}", *cells, flush=True)
        return features

    def row(ordering):
        return show(ordering, [describe(ordering, X, *each) for X, each in zip(common, sets.values(), strict=True)])

    print(f"{'accuracy, %':50}", *(f"{name:>10}" for name in sets))
    show("the group channels instead", [[X] * len(each[2]) for X, each in zip(channels, sets.values(), strict=True)])
    show("the order-free columns alone", [[X] * len(each[2]) for X, each in zip(common, sets.values(), strict=True)])
    grid = zip(*[row(cm.ReferenceOrdering(**setting)) for setting in ParameterGrid(GRID)], strict=True)
    show("the search among these", [search(X, *each[1:]) for X, each in zip(grid, sets.values(), strict=True)])
    for ordering in ORDERINGS:
        row(ordering)


if __name__ == "__main__":
    main()
