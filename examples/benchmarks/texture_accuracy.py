"""The accuracy of texture classifiers on six public sets.

    python examples/benchmarks/texture_accuracy.py [--cv] [--only NAME ...] [--sets NAME ...]

With --cv the test halves are not read: the scores are those of five folds within the training halves, on the four
sets that have halves. Choose settings by these. "resnet" runs only when named, needs torch and transformers, and
takes about a quarter of an hour.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from resnet import ResNet50
from sklearn.base import clone
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import skcolormorph as cm

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import SETS, SHIFTED, load_with_splits

STATISTICS = {"distances": (1, 2, 4, 8), "pooled": True, "statistics": "all"}
LEARNED = {
    "quantized": cm.QuantizedOrdering(priority="histogram"),
    "marker": cm.MarkerOrdering(),
    "potential": cm.HistogramPotentialOrdering(),
}
MODELS = {
    "default": cm.make_texture_classifier(),
    "robust=False": cm.make_texture_classifier(robust=False),
    "ordered": make_pipeline(
        cm.ColorTextureDescriptor(cm.ReferenceOrdering("mean"), groups=["color", "ordered"]), cm.KernelDiscriminant()
    ),
    "granulometry": make_pipeline(cm.Granulometry(), cm.KernelDiscriminant()),
    "covariance": make_pipeline(cm.MorphologicalCovariance(operator="both", pooled=True), cm.KernelDiscriminant()),
    **{
        f"statistics, {name}": make_pipeline(
            cm.MorphologicalCovariance(ordering, **STATISTICS), cm.KernelDiscriminant()
        )
        for name, ordering in LEARNED.items()
    },
    "histogram": make_pipeline(cm.ColorHistogram(), KNeighborsClassifier(1)),
    "resnet": make_pipeline(ResNet50(), cm.KernelDiscriminant()),
}


def verdicts(model, images, labels, splits):
    """Whether each test image of each split is classified rightly."""
    learns, features = getattr(getattr(model[0], "ordering", None), "learns", False), None
    for train, test in splits:
        if learns or features is None:
            features = model[0].fit(images[train]).transform(images)
        if getattr(model, "copies", 0):
            classifier = clone(model).fit(images[train], labels[train])[-1]
        else:
            classifier = clone(model[-1]).fit(features[train], labels[train])
        yield from classifier.predict(features[test]) == labels[test]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cv", action="store_true", help="cross-validate within the training halves")
    parser.add_argument("--only", nargs="+", choices=MODELS, default=list(MODELS)[:-1])
    parser.add_argument("--sets", nargs="+", choices=[*SETS, *SHIFTED], default=[*SETS, *SHIFTED])
    args = parser.parse_args()
    sets = {name: load_with_splits(name, args.cv) for name in args.sets if name in SETS or not args.cv}

    print(f"{'accuracy, % (mistakes)':24}", *(f"{name:>14}" for name in sets))
    for name in args.only:
        rights = [np.array([*verdicts(MODELS[name], *each)]) for each in sets.values()]
        print(f"{name:24}", *(f"{100 * right.mean():.1f} ({np.sum(~right)})".rjust(14) for right in rights), flush=True)


if __name__ == "__main__":
    main()
