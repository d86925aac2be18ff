"""Every estimator of ours comes back from a model file."""

import json
import pkgutil
import re
from zipfile import ZipFile

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data
from skimage.morphology import disk
from sklearn.base import BaseEstimator
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline

import skcolormorph as scm
from skcolormorph.io import load_model, save_model

IMAGES = np.stack([data.astronaut()[300:348, left : left + 48] for left in (100, 130, 160, 190)])
LABELS = ["a", "b", "a", "b"]
MASKS = list(IMAGES[..., 1] > 110)
FOLDERS = (scm.ordering, scm.morphology, scm.labels, scm.circular, scm.feature, scm.segmentation)
CLASSES = [
    each
    for folder in FOLDERS
    for each in (getattr(folder, name) for name in folder.__all__)
    if isinstance(each, type) and issubclass(each, BaseEstimator) and each not in (scm.Ordering, scm.RobustPipeline)
]
# Private classes that model files name. One that moves needs a row in the table of moved modules.
STORED_PARTS = {
    "skcolormorph.feature._RobustPipeline",
    "skcolormorph.segmentation._strokes.ensemble.Regression",
    "skcolormorph.segmentation._strokes.ensemble.StrokeEnsemble",
    "skcolormorph.segmentation._strokes.planes.BandPlanes",
    "skcolormorph.segmentation._strokes.planes.LabPlanes",
    "skcolormorph.segmentation._strokes.trees.Tree",
}


def examples(cls):
    if cls is scm.PixelClassifier:
        return IMAGES, [mask + 1 for mask in MASKS]
    if cls is scm.SurfaceInspector:
        return IMAGES, None
    if cls is scm.SupervisedOrdering or cls.__name__.endswith("Detector"):
        return IMAGES, MASKS
    if cls.__module__ == scm.CircularMedian.__module__:
        return scm.Hue().fit_transform(IMAGES), None
    return (IMAGES.mean(axis=(1, 2)) if cls is scm.feature.KernelDiscriminant else IMAGES), LABELS


def answers(model, X):
    if isinstance(model, scm.Ordering):
        return [np.asarray(scm.morphology.erosion(image)) for image in model.transform(X)]
    return model.transform(X) if hasattr(model, "transform") else model.predict_proba(X)


def private_names(folder):
    with ZipFile(folder / "model.skops") as archive:
        found = re.findall(
            r'"__class__": "(\w+)", "__module__": "(skcolormorph[\w.]*)"', archive.read("schema.json").decode()
        )
    assert found
    return {name for name in (f"{module}.{cls}" for cls, module in found) if "._" in name}


def reloaded(model, folder):
    save_model(model, folder / "model.skops")
    return load_model(folder / "model.skops")


@pytest.mark.parametrize("cls", CLASSES)
def test_a_fitted_estimator_answers_the_same_after_loading(cls, tmp_path):
    X, y = examples(cls)
    model = cls(max_samples=400) if cls is scm.SupervisedBoundaryDetector else cls()
    expected = answers(model.fit(X, y), X)
    assert_array_equal(answers(reloaded(model, tmp_path), X), expected)
    assert private_names(tmp_path) <= STORED_PARTS


def test_the_texture_classifier_comes_back_whole(tmp_path):
    model = scm.make_texture_classifier().fit(IMAGES, LABELS)
    loaded = reloaded(model, tmp_path)
    assert_array_equal(loaded.score_samples(IMAGES), model.score_samples(IMAGES))
    assert private_names(tmp_path) <= STORED_PARTS


@pytest.mark.parametrize("name", sorted(STORED_PARTS))
def test_no_stored_part_has_moved(name):
    assert isinstance(pkgutil.resolve_name(name), type)


def test_a_search_over_a_pipeline_with_a_frozen_ordering_comes_back(tmp_path):
    frozen = FrozenEstimator(scm.HistogramPotentialOrdering(bins=8).fit(IMAGES))
    steps = [
        ("opening", scm.Opening(disk(2, decomposition="sequence"), ordering=frozen)),
        ("ordering", scm.QuantizedOrdering(priority="histogram")),
        ("covariance", scm.MorphologicalCovariance(distances=range(1, 4))),
        ("classifier", KNeighborsClassifier(1)),
    ]
    model = Pipeline(steps).set_output(transform="pandas")
    search = GridSearchCV(model, {"ordering__alpha": [1, 10]}, cv=2).fit(IMAGES, LABELS)
    loaded = reloaded(search, tmp_path)
    assert loaded.best_params_ == search.best_params_
    assert loaded.best_estimator_[:-1].transform(IMAGES).equals(search.best_estimator_[:-1].transform(IMAGES))


def test_a_public_class_is_stored_under_its_public_name(tmp_path):
    save_model(scm.Opening(), tmp_path / "model.skops")
    with ZipFile(tmp_path / "model.skops") as archive:
        assert json.loads(archive.read("schema.json"))["__module__"] == "skcolormorph.morphology"
