import json
import pickle
import subprocess
import sys
from zipfile import ZipFile

import numpy as np
import pytest
import skops.io
from numpy.testing import assert_array_equal
from sklearn.base import BaseEstimator
from sklearn.calibration import CalibratedClassifierCV
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import (
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    HistGradientBoostingClassifier,
    RandomForestClassifier,
    VotingClassifier,
)
from sklearn.feature_selection import SelectKBest
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC, LinearSVC

from skcolormorph.io import load_model, save_model

X = np.random.default_rng(0).random((60, 4))
Y = np.array(["ash", "oak", "yew"])[X[:, :3].argmax(axis=1)]

MODELS = {
    "kd tree": KNeighborsClassifier(1),
    "ball tree": KNeighborsClassifier(algorithm="ball_tree", metric="manhattan"),
    "svm": make_pipeline(StandardScaler(), SVC()),
    "calibrated": CalibratedClassifierCV(LinearSVC(), cv=2),
    "forest": RandomForestClassifier(3),
    "extra trees": ExtraTreesClassifier(3, random_state=np.random.RandomState(0)),
    "boosting": GradientBoostingClassifier(n_estimators=2),
    "histogram boosting": HistGradientBoostingClassifier(max_iter=3, min_samples_leaf=2),
    "perceptron": MLPClassifier(4, tol=1),
    "voting": VotingClassifier([("a", LogisticRegression()), ("b", LinearDiscriminantAnalysis())]),
    "union": make_pipeline(make_union(PCA(2), SelectKBest(k=2), FunctionTransformer(np.sqrt)), SVC()),
    "search": GridSearchCV(KNeighborsClassifier(), {"n_neighbors": range(1, 3)}, cv=2),
    "scored search": GridSearchCV(
        make_pipeline(StandardScaler(), SVC()),
        {"svc__C": [1, 2], "standardscaler": [None, StandardScaler()]},
        scoring=["accuracy", "f1_macro"],
        refit="f1_macro",
        cv=StratifiedKFold(2),
    ),
    "frozen": make_pipeline(FrozenEstimator(PCA(3).fit(X)), LinearDiscriminantAnalysis()),
}


class Homemade(BaseEstimator):
    pass


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "model.skops"
    save_model(StandardScaler().fit(X), path)
    return path


def rewrite(path, member, change):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = json.dumps(json.loads(members[member]) | change)
    with ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


@pytest.mark.parametrize("name", MODELS)
def test_scikit_learn_models_predict_the_same_after_loading(name, tmp_path):
    model = MODELS[name].fit(X, Y)
    save_model(model, tmp_path / "model")
    assert_array_equal(load_model(tmp_path / "model").predict(X), model.predict(X))


@pytest.mark.parametrize("name", ["boosting", "histogram boosting"])
def test_boosting_comes_back_with_the_loss_of_two_classes_too(name, tmp_path):
    model = MODELS[name].fit(X, Y == "oak")
    save_model(model, tmp_path / "model")
    assert_array_equal(load_model(tmp_path / "model").predict_proba(X), model.predict_proba(X))


def test_a_lambda_is_refused_and_the_old_file_stays(saved):
    before = saved.read_bytes()
    with pytest.raises(ValueError, match="lambda"):
        save_model(FunctionTransformer(lambda x: x), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_users_class_needs_to_be_trusted_both_ways(tmp_path):
    path = tmp_path / "model"
    with pytest.raises(ValueError, match=r"Homemade.*trusted="):
        save_model(Homemade(), path)
    save_model(Homemade(), path, trusted=[Homemade])
    with pytest.raises(ValueError, match=r"Homemade.*trusted="):
        load_model(path)
    assert isinstance(load_model(path, trusted=[Homemade]), Homemade)


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("pathlib", "Path"),
        ("sklearn.datasets", "load_iris"),
        ("skcolormorph.io", "imwrite"),
        ("skcolormorph.io._raster.raster", "Raster"),
        ("skcolormorph._base.batches", "Parallel"),
        ("skcolormorph._base.batches", "load_sample"),
        ("skcolormorph.ordering._absent", "Ordering"),
    ],
)
def test_names_outside_the_list_are_refused(saved, module, name):
    rewrite(saved, "schema.json", {"__module__": module, "__class__": name})
    with pytest.raises(ValueError, match=f"trust: {module}.{name}"):
        load_model(saved)


@pytest.mark.parametrize("kept", [0, 0.01, 0.5, 0.99])
def test_a_truncated_file_is_named(saved, kept):
    content = saved.read_bytes()
    saved.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(ValueError, match=r"model\.skops.*truncated"):
        load_model(saved)


@pytest.mark.parametrize("dumps", [pickle.dumps, skops.io.dumps])
def test_a_foreign_file_is_named(saved, dumps):
    saved.write_bytes(dumps(StandardScaler()))
    with pytest.raises(ValueError, match=r"model\.skops.*not a skcolormorph model"):
        load_model(saved)


def test_a_newer_file_asks_for_an_upgrade(saved):
    rewrite(saved, "skcolormorph.json", {"version": 2, "skcolormorph": "9.0"})
    with pytest.raises(ValueError, match=r"newer skcolormorph 9\.0\. Upgrade"):
        load_model(saved)


def test_swapped_arguments_are_explained(tmp_path):
    with pytest.raises(TypeError, match="estimator, then a path"):
        save_model(tmp_path / "model", StandardScaler())


def test_importing_io_loads_no_heavy_library():
    code = "import sys, skcolormorph.io; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"sklearn", "skops", "tifffile", "imagecodecs", "numba", "PIL"} & set(loaded.split())


@pytest.mark.parametrize("keys", [(False, True), tuple(np.array([False, True])), ("false", "true"), (0.5, 2)])
def test_the_keys_of_a_dictionary_come_back(tmp_path, keys):
    weights = dict(zip(keys, (3, 2), strict=True))
    save_model(LogisticRegression(class_weight=weights), path := tmp_path / "model.skops")
    assert load_model(path).class_weight == weights


@pytest.mark.parametrize("metric", ["canberra", "braycurtis", "hamming"])
def test_nearest_neighbors_keep_their_metric(tmp_path, metric):
    X, y = np.random.default_rng(0).random((40, 5)), np.arange(40) % 2
    save_model(model := KNeighborsClassifier(metric=metric).fit(X, y), path := tmp_path / "model.skops")
    assert load_model(path).predict(X).tolist() == model.predict(X).tolist()
