"""Inspection from sound samples: SurfaceInspector beside PatchCore.

    python examples/benchmarks/inspection.py [--patchcore] [--parts PART ...]

"real" scores each set in $SKCOLORMORPH_DATA/inspection. The inspector was designed on every second test image of each
kind, so the others are also scored apart. "without" leaves out one part of the method at a time. "few" learns from a
few of the sound images. "drawn" scores made-up defects on textures that had no part in the design. Times are of fitting
and of making the maps.
"""

import argparse
import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from skcolormorph import SurfaceInspector
from skcolormorph.datasets import load_image_folder, load_mvtec
from skcolormorph.io import imread

sys.path.append(str(Path(__file__).parents[1]))
from made_up_defects import KINDS, spoil
from patchcore import PatchCore
from public_sets import data_folder, places


def real_sets():
    """Each set's name, its sound training images, its test images, their masks, and their kinds."""
    for folder in sorted(path for path in data_folder("inspection").iterdir() if path.is_dir()):
        train, test = load_mvtec(folder, "train"), load_mvtec(folder, "test")
        images = [imread(path) for path in test.data]
        masks = [np.zeros(image.shape[:2], bool) for image in images]
        for mask, path in zip(masks, test.masks, strict=True):
            if path:
                values = np.atleast_3d(imread(path))[..., 0]
                mask[...] = values > values.max() / 2
        yield folder.name, [imread(path) for path in train.data], images, masks, test.kinds


def heat_maps(method, sound, images):
    """A method's maps of the images after it has learned from the sound ones, and the seconds that both took."""
    start = time.process_time()
    maps = method.fit(sound).transform(images)
    return maps, time.process_time() - start


def areas(maps, masks, is_sound):
    """The areas under the ROC curve in %: of the images by their greatest heat, and of all their pixels pooled."""
    of_images = roc_auc_score(~is_sound, [heat.max() for heat in maps])
    of_pixels = roc_auc_score(*(np.concatenate([each.ravel() for each in group]) for group in (masks, maps)))
    return 100 * of_images, 100 * of_pixels


def real(methods):
    print(f"{'set':8}{'method':18}{'design half':>14}{'other half':>14}{'all':>14}{'seconds':>9}")
    results = {name: [] for name in methods}
    for set_name, sound, images, masks, kinds in real_sets():
        is_sound, designed_on = kinds == "good", places(kinds) % 2 == 0
        for name, method in methods.items():
            maps, seconds = heat_maps(method, sound, images)
            halves = map(np.flatnonzero, (designed_on, ~designed_on, np.ones(len(kinds))))
            scores = [areas([maps[n] for n in half], [masks[n] for n in half], is_sound[half]) for half in halves]
            results[name].append([*np.ravel(scores), seconds])
            print(f"{set_name:8}{name:18}{row_of(results[name][-1])}")
            if isinstance(method, SurfaceInspector):
                rejected = np.array([heat.max() > 1 for heat in maps])
                counts = (
                    f"{kind} {rejected[kinds == kind].sum()} of {sum(kinds == kind)}" for kind in np.unique(kinds)
                )
                print(f"{'':8}rejected: {', '.join(counts)}")
    for name, rows in results.items():
        print(f"{'mean':8}{name:18}{row_of(np.mean(rows, axis=0))}")


def row_of(values):
    return "".join(f"{values[n]:7.1f} /{values[n + 1]:5.1f}" for n in (0, 2, 4)) + f"{values[6]:9.1f}"


def without(_):
    print("\nWithout one part: the image / pixel AUROC of all test images")
    for set_name, sound, images, masks, kinds in real_sets():
        maps = {
            f"{name} features": heat_maps(SurfaceInspector().set_params(**{f"features__{name}": False}), sound, images)
            for name in ("directional", "relative")
        }
        with mock.patch("skcolormorph.segmentation._inspection.heat._GAP", 1):
            maps["the closing"] = heat_maps(SurfaceInspector(), sound, images)
        for name, (heat, _) in maps.items():
            print(f"{set_name:8}{name:22}", "{:5.1f} /{:5.1f}".format(*areas(heat, masks, kinds == "good")))


def few(_):
    print("\nFrom a few sound images, in % over five draws: sound ones rejected (at worst), faulty ones, image AUROC")
    for set_name, sound, images, _, kinds in real_sets():
        for count in (1, 5, 20):
            rows = []
            for seed in range(5):
                drawn = [sound[n] for n in np.random.default_rng(seed).permutation(len(sound))[:count]]
                with warnings.catch_warnings(action="ignore"):
                    heat = -SurfaceInspector().fit(drawn).score_samples(images)
                faulty = kinds != "good"
                rows.append([(heat[~faulty] > 1).mean(), (heat[faulty] > 1).mean(), roc_auc_score(faulty, heat)])
            means, worst = 100 * np.mean(rows, axis=0), 100 * np.max(rows, axis=0)[0]
            print(f"{set_name:8}{count:3} images {means[0]:6.1f} ({worst:5.1f}) {means[1]:6.1f} {means[2]:6.1f}")


def drawn(methods):
    print("\nMade-up defects: the mean image / pixel AUROC over the textures, and the worst texture's")
    # The design used the classes whose numbers are multiples of these steps.
    for set_name, step in (("outex24", 3), ("usptex", 24)):
        paths, labels = map(np.array, load_image_folder(data_folder(set_name), return_X_y=True))
        results, random = {name: [] for name in methods}, np.random.default_rng(0)
        for label in np.unique(labels)[1::step]:
            images, other = [imread(path) for path in paths[labels == label]], imread(paths[labels == label - 1][0])
            sound, tested = images[::2], images[1::2]
            spoiled = [spoil(tested[n % len(tested)], kind, other, random) for n, kind in enumerate(2 * KINDS)]
            faulty, masks = zip(*spoiled, strict=True)
            masks = [np.zeros(image.shape[:2], bool) for image in tested] + list(masks)
            for name, method in methods.items():
                maps, _ = heat_maps(method, sound, [*tested, *faulty])
                results[name].append(areas(maps, masks, np.arange(len(maps)) < len(tested)))
        for name, rows in results.items():
            print(
                f"{set_name:8}{name:18}",
                "{:5.1f} /{:5.1f}   {:5.1f} /{:5.1f}".format(*np.mean(rows, 0), *np.min(rows, 0)),
            )


if __name__ == "__main__":
    parts = {"real": real, "without": without, "few": few, "drawn": drawn}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--patchcore", action="store_true", help="also run PatchCore; needs torch and transformers")
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    methods = {"SurfaceInspector": SurfaceInspector()} | ({"PatchCore": PatchCore()} if arguments.patchcore else {})
    noise = list(np.random.default_rng(0).integers(256, size=(5, 64, 64, 3), dtype=np.uint8))
    with threadpool_limits(1):
        for method in methods.values():  # Load and compile before the clock runs.
            heat_maps(method, noise, noise)
        for part in arguments.parts:
            parts[part](methods)
