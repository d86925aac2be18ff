"""A descriptor's `memory` saves work, and never changes a feature."""

import pickle
import shutil

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline, make_pipeline

import skcolormorph as cm
from skcolormorph._order import Palette
from skcolormorph.datasets import load_textures
from skcolormorph.feature._memory.store import Store
from skcolormorph.io import imwrite, load_model, save_model
from tests.estimators import DESCRIPTORS, IMAGES, LABELS

IMAGES = IMAGES[:, :16, :16]
HOLES = np.broadcast_to(np.eye(16, dtype=bool)[..., None], IMAGES.shape)


def covariance(*args, **kwargs):
    return cm.MorphologicalCovariance(*args, **{"distances": [1, 2], "statistics": "all"} | kwargs)


def texture(*args, **kwargs):
    return cm.ColorTextureDescriptor(*args, **{"scales": [1]} | kwargs)


def entries(folder):
    return [file for file in folder.rglob("*") if file.is_file() and file.name != ".gitignore"]


def counted(monkeypatch, owner, name):
    """A list that grows with each call of a method."""
    calls, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **kwargs: calls.append(args) or method(*args, **kwargs))
    return calls


def assert_as_without_memory(models, folder, batches=(IMAGES,)):
    """Each model finds in the folder what all earlier ones have left there."""
    for model in models:
        pipe = model if isinstance(model, Pipeline) else make_pipeline(model)
        for images in batches:
            remembering = clone(pipe)
            remembering[-1].set_params(memory=folder)
            assert_array_equal(remembering.fit_transform(images), clone(pipe).fit_transform(images), repr(model))


@pytest.mark.parametrize("cls", DESCRIPTORS)
def test_the_second_time_nothing_is_computed_and_only_features_are_kept(cls, tmp_path, monkeypatch):
    expected = cls().fit_transform(IMAGES)
    assert_array_equal(cls(memory=tmp_path, n_jobs=2).fit_transform(IMAGES), expected)
    measured = counted(monkeypatch, cls, "_measure")
    for memory in (str(tmp_path), joblib.Memory(str(tmp_path))):
        assert_array_equal(cls(memory=memory).fit_transform(list(IMAGES[::-1])), expected[::-1])
    assert not measured
    assert sum(file.stat().st_size for file in entries(tmp_path)) < 1.02 * expected.nbytes


@pytest.mark.parametrize("describe", [covariance, texture])
def test_no_order_gets_the_features_of_another(describe, tmp_path):
    orderings = [
        cm.ReferenceOrdering("red"),
        cm.ReferenceOrdering("mean"),
        cm.MarkerOrdering(size=3),
        cm.MarginalOrdering("hsl"),
        cm.AlphaTrimmedOrdering(),
        cm.SelectiveOrdering("orange"),
        cm.SelectiveOrdering("black"),
        FrozenEstimator(cm.HistogramOrdering().fit(IMAGES[:1])),
        FrozenEstimator(cm.HistogramOrdering().fit(IMAGES[1:])),
    ]
    models = [describe(), *map(describe, orderings)]
    models += [make_pipeline(each, *steps, describe()) for steps in ([], [cm.Opening()]) for each in orderings]
    assert_as_without_memory(models, tmp_path, [IMAGES[:2]])


def test_no_setting_gets_the_features_of_another(tmp_path):
    settings = [{}, {"distances": [1, 3]}, {"angles": [0]}, {"operator": "dilation"}, {"color_space": None}]
    models = [covariance(**each) for each in settings]
    settings = [{}, {"alpha": 40}, {"reference": "red"}, {"scales": [2]}, {"color_space": None}, {"alignment": True}]
    models += [texture(**each) for each in settings]
    assert_as_without_memory([*models, cm.ColorHistogram(2), cm.ColorHistogram(3)], tmp_path)


def test_no_image_gets_the_features_of_another(tmp_path):
    edited = IMAGES.copy()
    edited[:, 3, 3] = 0
    batches = [IMAGES, edited, np.ma.masked_array(IMAGES, HOLES), IMAGES.reshape(4, 8, 32, 3), IMAGES / 255]
    assert_as_without_memory([covariance(cm.LexicographicOrdering(None), color_space=None)], tmp_path, batches)


def test_a_refitted_ordering_and_an_edited_file_are_noticed(tmp_path):
    model, file = covariance(cm.HistogramOrdering(), memory=tmp_path), tmp_path / "image.png"
    for training, content in [(IMAGES[:1], IMAGES[0]), (IMAGES[1:], IMAGES[0]), (IMAGES[1:], IMAGES[1])]:
        imwrite(file, content)
        expected = covariance(cm.HistogramOrdering()).fit(training).transform([content])
        assert_array_equal(model.fit(training).transform([file]), expected)


def test_a_new_release_computes_anew(tmp_path, monkeypatch):
    model = cm.ColorHistogram(2, memory=tmp_path).fit(IMAGES)
    model.transform(IMAGES)
    measured = counted(monkeypatch, cm.ColorHistogram, "_measure")
    monkeypatch.setattr(cm, "__version__", "99")
    model.transform(IMAGES)
    assert len(measured) == len(IMAGES)


class ByOneChannel(cm.Ordering):
    channel = 0

    def criteria(self, colors):
        return [colors[:, self.channel]]


def test_an_edit_to_the_code_of_a_users_ordering_is_noticed(tmp_path, monkeypatch):
    for channel in (0, 2):
        monkeypatch.setattr(ByOneChannel, "channel", channel)
        priority = cm.QuantizedOrdering(40, priority=lambda level: ByOneChannel.channel / 2)
        models = [covariance(ByOneChannel()), make_pipeline(ByOneChannel(), covariance()), covariance(priority)]
        assert_as_without_memory(models, tmp_path)
    measured = counted(monkeypatch, cm.MorphologicalCovariance, "_measure")
    covariance(ByOneChannel(), memory=tmp_path).fit_transform(IMAGES)
    assert not measured


def test_features_that_depend_on_a_users_function_are_not_kept(tmp_path):
    model = cm.Granulometry(attribute=lambda regions: regions.area, thresholds=[4], memory=tmp_path)
    with pytest.warns(UserWarning, match="`memory` is not used.*lambda"):
        model.fit_transform(IMAGES)
    assert not entries(tmp_path)


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-8], lambda old: bytes([old[0] ^ 1]) + old[1:]])
def test_a_damaged_entry_is_computed_and_stored_again(damage, tmp_path):
    model = covariance(memory=tmp_path)
    expected = model.fit_transform(IMAGES)
    sound = {file: file.read_bytes() for file in entries(tmp_path)}
    for file, content in sound.items():
        file.write_bytes(damage(content))
    assert_array_equal(model.transform(IMAGES), expected)
    assert {file: file.read_bytes() for file in entries(tmp_path)} == sound


def test_an_entry_under_the_name_of_another_does_not_pass(tmp_path):
    store = Store(tmp_path)
    store.write("one", np.ones(3))
    shutil.copy(tmp_path / "one", tmp_path / "other")
    assert store.read("other") is None


def test_a_search_describes_an_image_once_for_each_order_and_ranks_no_more(tmp_path, monkeypatch):
    images, labels = (each[:24:3] for each in load_textures("train", return_X_y=True))
    pipe = Pipeline([("order", cm.ReferenceOrdering()), ("describe", texture()), ("fit", cm.KernelDiscriminant())])
    search = GridSearchCV(pipe, {"order__reference": ["mean", "white"]}, cv=2, scoring="neg_log_loss")
    expected = search.fit(images, labels).cv_results_["mean_test_score"]
    written, ranked = counted(monkeypatch, Store, "write"), counted(monkeypatch, Palette, "sort")
    search.set_params(estimator__describe__memory=tmp_path).fit(images, labels)
    assert_array_equal(search.cv_results_["mean_test_score"], expected)
    assert (len(written), len(ranked)) == (3 * len(images), 2 * len(images))


def test_joblib_clears_and_trims_the_features(tmp_path):
    memory = joblib.Memory(tmp_path, verbose=0)
    model = covariance(memory=memory).fit(IMAGES)
    for empty in (lambda: memory.clear(warn=False), lambda: memory.reduce_size(bytes_limit=1)):
        model.transform(IMAGES)
        assert entries(tmp_path)
        empty()
        assert not entries(tmp_path)


@pytest.mark.parametrize("as_given", [str, lambda path: path, joblib.Memory])
def test_a_model_file_leaves_the_memory_out_and_a_pickle_keeps_it(as_given, tmp_path):
    model = cm.make_texture_classifier(memory=as_given(tmp_path / "cache")).set_params(descriptor__scales=[1])
    save_model(model.fit(IMAGES, LABELS), tmp_path / "model.skops")
    loaded = load_model(tmp_path / "model.skops")
    assert loaded[0].memory is None is not pickle.loads(pickle.dumps(model))[0].memory
    assert_array_equal(loaded.predict_proba(IMAGES), model.predict_proba(IMAGES))


def test_a_folder_that_cannot_be_written_stops_fit_but_not_transform(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match=r"Cannot keep features.*Set `memory`"):
        covariance(memory=tmp_path / "file").fit(IMAGES)
    model = covariance().fit(IMAGES)
    expected = model.transform(IMAGES)
    with pytest.warns(UserWarning, match="computed again"):
        assert_array_equal(model.set_params(memory=tmp_path / "file").transform(IMAGES), expected)


@pytest.mark.parametrize("cls", DESCRIPTORS)
@pytest.mark.parametrize("memory", [True, ""])
def test_what_is_no_folder_is_refused(cls, memory):
    with pytest.raises(ValueError, match="Give the path of a folder"):
        cls(memory=memory).fit(IMAGES)
