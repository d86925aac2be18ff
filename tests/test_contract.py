"""What every estimator of images promises to scikit-learn."""

import contextlib
import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_array_equal, assert_equal
from skimage.morphology import disk
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks, get_tags

import skcolormorph as cm
from skcolormorph._base import Descriptor
from skcolormorph.datasets import load_textures
from skcolormorph.io import imwrite
from tests.estimators import DESCRIPTORS, ESTIMATORS, IMAGES, ORDERING_USERS, STEPS, example, public_estimators

pytestmark = pytest.mark.filterwarnings("ignore:.*too few to set the threshold")


def answers(model, X):
    results = model.transform(X) if hasattr(model, "transform") else model.predict(X)
    return [np.asarray(cm.morphology.erosion(each) if isinstance(each, cm.OrderedImage) else each) for each in results]


@pytest.fixture(scope="module", params=ESTIMATORS, ids=lambda cls: cls.__name__)
def case(request):
    """A fitted estimator, its training data and its answers."""
    model, X, y = example(request.param)
    return model, X, y, answers(model.fit(X, y), X)


def test_the_top_level_exports_every_estimator_and_no_other_class():
    exported = {getattr(cm, name) for name in cm.__all__ if name[0].isupper()}
    assert exported == {*public_estimators(), cm.Ordering, cm.OrderedImage}


@pytest.mark.parametrize("cls", ESTIMATORS)
def test_the_constructor_only_stores_its_parameters(cls):
    for check in (
        estimator_checks.check_parameters_default_constructible,
        estimator_checks.check_no_attributes_set_in_init,
        estimator_checks.check_get_params_invariance,
    ):
        check(cls.__name__, cls())
    assert [name for name in cls().get_params(deep=False) if f"{name} :" not in cls.__doc__] == []


def test_fit_changes_neither_parameters_nor_images(case):
    fitted, X, y, expected = case
    model, frozen = clone(fitted), X.copy()
    frozen.flags.writeable = False
    before = joblib.hash(model.get_params())
    assert model.fit(frozen, y) is model
    assert joblib.hash(model.get_params()) == before
    assert_equal(answers(model, frozen), expected)


def test_a_second_fit_forgets_the_first(case):
    fitted, X, y, expected = case
    assert_equal(answers(clone(fitted).fit(X[:2] // 2, y[:2]).fit(X, y), X), expected)


def test_a_pickle_answers_the_same(case):
    model, X, _, expected = case
    assert_equal(answers(pickle.loads(pickle.dumps(model)), X), expected)


def test_an_answer_does_not_depend_on_the_rest_of_the_batch(case):
    model, X, _, expected = case
    assert_equal(answers(model, [X[2], X[0][:30, :41], X[1]])[::2], [expected[2], expected[1]])


def test_files_count_as_their_images(case, tmp_path):
    model, X, y, expected = case
    files = [tmp_path / f"{number}.npy" for number in range(len(X))]
    for file, image in zip(files, X, strict=True):
        imwrite(file, image)
    assert_equal(*([each.squeeze() for each in got] for got in (answers(clone(model).fit(files, y), files), expected)))


def test_two_jobs_and_a_progress_bar_change_nothing(case, capsys):
    fitted, X, y, expected = case
    model = clone(fitted)
    if isinstance(model, cm.Ordering):
        with joblib.parallel_config(n_jobs=2):
            assert_equal(answers(model.fit(X, y), X), expected)
    else:
        assert_equal(answers(model.set_params(n_jobs=2, verbose=True).fit(X, y), X), expected)
        assert type(model).__name__ in capsys.readouterr().err


def test_an_array_gives_an_array_and_a_list_a_list(case):
    model, X, _, _ = case
    call = getattr(model, "transform", None) or model.predict
    assert isinstance(call(X), list if isinstance(model, cm.Ordering) else np.ndarray)
    assert type(call(list(X))) is (np.ndarray if isinstance(model, Descriptor) else list)


def test_a_bare_image_is_refused_with_both_remedies(case):
    model, X, y, _ = case
    for call in (lambda: clone(model).fit(X[0], y), lambda: answers(model, X[0])):
        with pytest.raises(ValueError, match=r"\[image\].*X\[\.\.\., None\]"):
            call()


def test_fit_refuses_a_wrong_value_of_any_parameter(case):
    fitted, X, y, _ = case
    accepted = []
    for parameter in fitted.get_params(deep=False).keys() - {"verbose", "memory"}:  # Any word names a folder.
        with contextlib.suppress(ValueError, TypeError):
            clone(fitted).set_params(**{parameter: "bogus"}).fit(X, y)
            accepted.append(parameter)
    assert accepted == []


def test_the_values_of_missing_pixels_change_no_answer(case):
    fitted, X, y, _ = case
    missing = np.zeros(X.shape, bool)
    missing[:, 10:19, :13] = missing[:, 30::7, 5::9] = True
    one, other = (np.ma.masked_array(np.where(missing, values, X), missing) for values in (X, X[::-1, ::-1]))
    for ours, theirs in zip(*(answers(clone(fitted).fit(each, y), each) for each in (one, other)), strict=True):
        valid = ~missing[0, ..., 0] if ours.shape[:2] == X.shape[1:3] else ...
        assert_array_equal(ours[valid], theirs[valid])


def test_use_before_fit_works_or_raises_as_the_tag_says(case):
    fitted, X, _, expected = case
    if get_tags(clone(fitted)).requires_fit:
        with pytest.raises(NotFittedError, match="fit"):
            answers(clone(fitted), X)
    else:
        assert_equal(answers(clone(fitted), X), expected)


@pytest.mark.parametrize("cls", STEPS)
def test_a_pipeline_may_end_in_an_image_step_or_describe_its_output(cls, tmp_path):
    step, X, y = example(cls)
    with sklearn.config_context(transform_output="pandas"):
        assert_equal(answers(make_pipeline(step).fit(X, y), X), answers(step, X))
    if isinstance(step, cm.Ordering):
        model = make_pipeline(clone(step), cm.Opening(), cm.MorphologicalCovariance(distances=[1]), StandardScaler())
        expected = clone(model).fit_transform(X, y)
        model.set_params(memory=str(tmp_path)).set_output(transform="pandas")
        for _ in range(2):  # The second time from the cache.
            table = model.fit_transform(X, y)
            assert_array_equal(table, expected)
            assert list(table.columns) == list(model.get_feature_names_out())


@pytest.mark.parametrize("cls", DESCRIPTORS)
def test_a_descriptor_names_each_column_once(cls):
    model = make_pipeline(cm.Closing(), cls()).set_output(transform="pandas")
    table = model.fit_transform(IMAGES)
    assert isinstance(table, pd.DataFrame)
    assert table.columns.is_unique
    assert list(table.columns) == list(model.get_feature_names_out())
    assert np.isfinite(table.to_numpy()).all()


@pytest.mark.parametrize("steps", [[cm.Opening()], [cm.QuantizedOrdering(), cm.Opening()], [cm.Hue()]], ids=repr)
def test_features_stay_on_their_rows_of_a_shuffled_table(steps):
    images = [*IMAGES, *IMAGES[:, ::-1], *255 - IMAGES]
    table = pd.DataFrame({"image": images, "number": range(12)}).sample(frac=1, random_state=0)
    describe = make_pipeline(*steps, cm.MorphologicalCovariance(distances=[1]))
    expected = clone(describe).fit_transform(images)
    columns = ColumnTransformer([("texture", describe, "image")], remainder="passthrough")
    result = columns.set_output(transform="pandas").fit_transform(table)
    assert list(result.index) == list(table.index)
    assert_array_equal(result.to_numpy()[:, :-1], expected[result["remainder__number"]])


@pytest.mark.parametrize("cls", ORDERING_USERS)
def test_the_default_ordering_takes_parameters(cls):
    assert cls().set_params(ordering__color_space="rgb").ordering.color_space == "rgb"
    assert cls().ordering is None


@pytest.mark.parametrize("cls", [cls for cls in ORDERING_USERS if cls is not cm.NearestClassOrdering])
def test_an_ordering_is_cloned_and_fitted_unless_it_is_frozen(cls):
    model, X, y = example(cls)
    given, trained = cm.HistogramOrdering(), cm.HistogramOrdering().fit(255 - IMAGES)
    own = answers(model.set_params(ordering=given).fit(X, y), X)
    assert not hasattr(given, "n_channels_in_")
    assert_equal(answers(model.set_params(ordering=trained).fit(X, y), X), own)
    frozen = answers(clone(model.set_params(ordering=FrozenEstimator(trained))).fit(X, y), X)
    assert not np.array_equal(frozen, own)


@pytest.mark.parametrize(
    ("ordering", "grid"),
    [
        (cm.QuantizedOrdering(priority="histogram"), {"ordering__alpha": [1, 5, 10, 20]}),
        (cm.ReferenceOrdering(), {"ordering__reference": ["white", "#ff0000", (0, 0, 255)]}),
    ],
    ids=["alpha", "reference"],
)
def test_a_search_tunes_the_ordering_alike_on_one_process_and_two(ordering, grid, tmp_path):
    images, labels = (part[::3] for part in load_textures(return_X_y=True))
    model = Pipeline(
        [
            ("ordering", ordering),
            ("opening", cm.Opening(disk(1))),
            ("covariance", cm.MorphologicalCovariance(n_jobs=-1)),
            ("classifier", KNeighborsClassifier(1)),
        ]
    )
    alone = GridSearchCV(model, grid, cv=2).fit(images, labels)
    shared = GridSearchCV(model.set_params(memory=str(tmp_path)), grid, cv=2, n_jobs=2).fit(images, labels)
    scores = alone.cv_results_["mean_test_score"]
    assert scores.min() > 0.3 and len(set(scores)) > 1
    assert_array_equal(shared.cv_results_["mean_test_score"], scores)
    assert_array_equal(pickle.loads(pickle.dumps(shared)).predict(images), alone.predict(images))


def test_a_repr_gives_the_shape_of_a_large_array_and_parameters_stay_what_they_are():
    footprint = disk(7)
    step = cm.Opening(footprint, structure=None)
    model = make_pipeline(step, cm.Closing(disk(1))).fit(IMAGES)
    assert "Opening(footprint=<15x15 uint8 array>)" in repr(model)
    assert "[1, 1, 1]" in repr(model)
    assert step.footprint is step.get_params()["footprint"] is footprint
    assert type(clone(model)[0].footprint) is np.ndarray
