"""The accuracy of texture classifiers on four public sets.

    python examples/benchmarks/texture_accuracy.py [--cv] [--only NAME ...]

Each is trained on a set's training half and scored on its test half. With --cv the test halves are not read:
the scores are those of five folds within the training halves. Choose settings by these. "resnet" runs only
when named, needs torch and transformers, and takes about ten minutes.
"""

import argparse

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from texture_common import SETS, ResNet50, load, places

import skcolormorph as cm

DESCRIPTORS = {
    "default": cm.make_texture_classifier()["descriptor"],
    "granulometry": cm.Granulometry(),
    "covariance": cm.MorphologicalCovariance(operator="both", pooled=True),
    "histogram": cm.ColorHistogram(),
    "resnet": ResNet50(),
}


def classifiers(descriptor):
    if descriptor == "histogram":
        return {"1-NN": KNeighborsClassifier(1)}
    linear = make_pipeline(StandardScaler(), LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.01))
    kernel = {"kernel": cm.make_texture_classifier()["classifier"]}
    return kernel | {"linear": linear} if descriptor in ("default", "resnet") else kernel


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cv", action="store_true", help="cross-validate within the training halves")
    parser.add_argument("--only", nargs="+", choices=DESCRIPTORS, default=list(DESCRIPTORS)[:-1])
    args = parser.parse_args()
    sets = {name: [load(name, half) for half in (["train"] if args.cv else ["train", "test"])] for name in SETS}

    print(f"{'accuracy, % (mistakes)':24}", *(f"{name:>14}" for name in SETS))
    for kind in args.only:
        descriptor, cells = DESCRIPTORS[kind], {}
        for name, halves in sets.items():
            descriptor.fit(halves[0][0])  # None of them learns from the images, so folds can share the features.
            described = [(descriptor.transform(images), labels) for images, labels in halves]
            features, labels = described[-1]
            for method, classifier in classifiers(kind).items():
                if args.cv:
                    folds = PredefinedSplit(places(labels, SETS[name]) % 5)
                    predicted = cross_val_predict(classifier, features, labels, cv=folds)
                else:
                    predicted = classifier.fit(*described[0]).predict(features)
                right = predicted == labels
                cells.setdefault(method, []).append(f"{100 * right.mean():.1f} ({np.sum(~right)})")
        for method, row in cells.items():
            print(f"{kind}, {method}".ljust(24), *(f"{cell:>14}" for cell in row), flush=True)


if __name__ == "__main__":
    main()
