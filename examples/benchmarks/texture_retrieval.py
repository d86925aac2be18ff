"""Retrieval and clustering by ColorTextureDescriptor, with its features as they are and standardized.

    python examples/benchmarks/texture_retrieval.py [--sets NAME ...]

Each image of a training half is a query against the others, by Euclidean distance, and those of its class are the right
answers. Ward's clustering is told the number of classes. Neither sees a label.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from sklearn.cluster import AgglomerativeClustering
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.preprocessing import scale

import skcolormorph as cm

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import SETS, load


def mean_average_precision(features, labels):
    distances = pairwise_distances(features)
    np.fill_diagonal(distances, np.inf)
    is_right = labels[distances.argsort(axis=1)[:, :-1]] == labels[:, None]
    precisions = is_right.cumsum(axis=1) / np.arange(1, len(labels))
    return np.mean((precisions * is_right).sum(axis=1) / is_right.sum(axis=1))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=["usptex", "leaves"])
    print(f"{'':32} {'mean average precision':>24} {'adjusted Rand index':>20}")
    for name in parser.parse_args().sets:
        images, labels = load(name, "train")
        plain, histograms = cm.ColorTextureDescriptor().fit_transform(images), cm.ColorHistogram().fit_transform(images)
        for kind, features in {
            "as they are": plain,
            "standardized": scale(plain),
            "color histogram": histograms,
        }.items():
            clusters = AgglomerativeClustering(len(set(labels))).fit_predict(features)
            scores = mean_average_precision(features, labels), adjusted_rand_score(labels, clusters)
            print(f"{f'{name}, {kind}':32} {scores[0]:24.3f} {scores[1]:20.3f}")


if __name__ == "__main__":
    main()
