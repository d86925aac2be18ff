"""Search three orderings for a folder of classes, and report on groups of images that the search never saw.

python examples/search_orderings.py FOLDER PATTERN

What the regular expression PATTERN finds in a file's name is its group: its leaf, slide or patient.
"""

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sklearn.metrics import classification_report
from sklearn.model_selection import GridSearchCV, StratifiedGroupKFold
from sklearn.pipeline import Pipeline

import skcolormorph as cm

if len(sys.argv) != 3:
    sys.exit(__doc__)
folder = cm.datasets.load_image_folder(sys.argv[1])
paths, labels = np.array(folder.data), folder.target_names[folder.target]
groups = np.array([re.search(sys.argv[2], Path(path).name)[0] for path in paths])
train, test = next(StratifiedGroupKFold(4).split(paths, labels, groups))

orderings = [cm.QuantizedOrdering(priority="histogram"), cm.MarkerOrdering(), cm.HistogramPotentialOrdering()]
with TemporaryDirectory() as cache:
    covariance = cm.MorphologicalCovariance(distances=(1, 2, 4, 8), pooled=True, statistics="all", memory=cache)
    pipe = Pipeline([("order", orderings[0]), ("describe", covariance), ("classify", cm.KernelDiscriminant())])
    search = GridSearchCV(pipe, {"order": orderings, "classify__shrinkage": [0.01, 0.04]}, cv=StratifiedGroupKFold(3))
    search.fit(paths[train], labels[train], groups=groups[train], classify__groups=groups[train])
    predicted = search.predict(paths[test])

for setting, score in zip(search.cv_results_["params"], search.cv_results_["mean_test_score"], strict=True):
    print(f"{score:.1%}  {setting}")
print(classification_report(labels[test], predicted, digits=3))
