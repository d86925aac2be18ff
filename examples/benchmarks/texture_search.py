"""What a descriptor's `memory` saves in the README's search, with all three groups of features and five folds.

    python examples/benchmarks/texture_search.py [--set NAME] [--every N] [--folds N] [--jobs N]

Each search with a memory starts from an empty folder. With one job the times are the processor's, and else the clock's.
"""

import argparse
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline

import skcolormorph as cm

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import SETS, load

GRID = {"order__alpha": [1, 40], "order__reference": ["mean", "white", "purple"]}


def timed_search(images, labels, memory, jobs, folds):
    describe = cm.ColorTextureDescriptor(memory=memory)
    pipe = Pipeline([("order", cm.ReferenceOrdering()), ("describe", describe), ("classify", cm.KernelDiscriminant())])
    clock = time.process_time if jobs == 1 else time.perf_counter
    start = clock()
    search = GridSearchCV(pipe, GRID, cv=folds, n_jobs=jobs).fit(images, labels)
    return search, clock() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--set", choices=SETS, help="a public set's training half (default: the built-in textures)")
    parser.add_argument("--every", type=int, default=1, help="take every n-th image")
    parser.add_argument("--folds", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    half = load(args.set, "train") if args.set else cm.datasets.load_textures("train", return_X_y=True)
    images, labels = (each[:: args.every] for each in half)
    few = np.concatenate([np.flatnonzero(labels == label)[:2] for label in np.unique(labels)[:2]])
    timed_search(images[few], labels[few], None, args.jobs, 2)  # Starts the workers, and loads the kernels.

    plain, slow = timed_search(images, labels, None, args.jobs, args.folds)
    with TemporaryDirectory() as folder:
        cached, fast = timed_search(images, labels, folder, args.jobs, args.folds)
        size = sum(file.stat().st_size for file in Path(folder).rglob("*") if file.is_file())
    features = 8 * len(images) * len(plain.cv_results_["params"]) * plain.best_estimator_[-1].n_features_in_
    same = np.array_equal(*(each.cv_results_["mean_test_score"] for each in (plain, cached)))
    print(f"{len(images)} images: {slow:.1f} s without memory, {fast:.1f} s with it, {slow / fast:.1f} times as fast")
    print(f"cache {size / 1e6:.1f} MB, the six settings' features {features / 1e6:.1f} MB; same scores: {same}")


if __name__ == "__main__":
    main()
