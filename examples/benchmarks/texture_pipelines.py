"""What groups do for rejection on leaves, and what a RobustPipeline does for other classifiers on USPTex.

    python examples/benchmarks/texture_pipelines.py

The three windows of a leaf are a group. Of USPTex, every third class takes part.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import skcolormorph as cm
from skcolormorph.feature._textures.changes import CHANGES

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import SETS, load


def rejection():
    (images, labels), (unseen, truth) = load("leaves", "train"), load("leaves", "test")
    print(f"{'new leaves, %':28} {'accuracy':>9} {'confidence':>11} {'rejected':>9}")
    for title, groups in {"without groups": None, "with groups": np.arange(len(labels)) // SETS["leaves"]}.items():
        model = cm.make_texture_classifier().fit(images, labels, classifier__groups=groups)
        features, last = model[0].transform(unseen), model[-1]
        confidence, rejected = last.predict_proba(features).max(axis=1), last.score_samples(features) < 0
        figures = 100 * np.array([last.score(features, truth), confidence.mean(), rejected.mean()])
        print("{:28} {:9.1f} {:11.1f} {:9.1f}".format(title, *figures))


def other_classifiers():
    halves = (load("usptex", half) for half in ("train", "test"))
    (images, labels), (unseen, truth) = ((each[y % 3 == 0], y[y % 3 == 0]) for each, y in halves)
    descriptor = cm.ColorTextureDescriptor(alignment=True).fit(images)
    versions = {"unchanged": unseen} | {name: list(map(CHANGES[name], unseen)) for name in ("JPEG", "noisy", "warmer")}
    features = [descriptor.transform(each) for each in versions.values()]
    print(f"\n{'accuracy, %':36}", *(f"{name:>9}" for name in versions))
    for last in (SVC(C=10), LogisticRegression(max_iter=1000)):
        for kind in (Pipeline, cm.RobustPipeline):
            model = clone(kind([("describe", descriptor), ("scale", StandardScaler()), ("classify", last)]))
            model.fit(images, labels)
            title = f"{type(last).__name__}, {kind.__name__}"
            print(f"{title:36}", *(f"{100 * model[1:].score(each, truth):9.1f}" for each in features))


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter).parse_args()
    rejection()
    other_classifiers()
