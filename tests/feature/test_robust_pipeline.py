import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import Pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import skcolormorph as cm
from skcolormorph.datasets import load_textures
from skcolormorph.feature._textures.changes import altered_copies

IMAGES, LABELS = (each[:36:3] for each in load_textures("train", return_X_y=True))
WEIGHTS, GROUPS = np.arange(12) % 3 + 1.0, np.arange(12) % 4
DESCRIBE = cm.MorphologicalCovariance(distances=[1], pooled=True, statistics="all")


def robust(*steps, **options):
    return cm.RobustPipeline([(f"step{number}", step) for number, step in enumerate(clone(steps))], **options)


@pytest.fixture(scope="module")
def features():
    """Of the images, and of their copies."""
    return DESCRIBE.fit_transform(IMAGES), DESCRIBE.transform(altered_copies(IMAGES))


@pytest.mark.parametrize("last", [RidgeClassifier(), Ridge()], ids=repr)
def test_any_last_step_and_its_scaler_learn_from_the_copies_as_more_samples(last, features, tmp_path):
    model = robust(DESCRIBE, StandardScaler(), last)
    by_name = clone(model).set_params(memory=str(tmp_path)).fit(IMAGES, LABELS, step2__sample_weight=WEIGHTS)
    with sklearn.config_context(enable_metadata_routing=True):
        model[1].set_fit_request(sample_weight=False)
        model[2].set_fit_request(sample_weight="trust")
        routed = model.fit(IMAGES, LABELS, trust=WEIGHTS)
    scaled = StandardScaler().fit_transform(np.vstack(features))
    expected = clone(last).fit(scaled, np.tile(LABELS, 2), np.tile(WEIGHTS, 2))
    for same in (by_name, routed):
        assert list(same.named_steps) == ["step0", "step1", "step2"]
        assert_allclose(same[-1].coef_, expected.coef_)
        assert_allclose(same.predict(IMAGES), expected.predict(scaled[:12]))


def test_a_validation_set_is_transformed_by_all_steps_and_gets_no_copies():
    class Validated(RidgeClassifier):
        def fit(self, X, y, X_val=None):
            self.seen_ = X_val
            return super().fit(X, y)

    with sklearn.config_context(enable_metadata_routing=True):
        last = Validated().set_fit_request(X_val=True)
        model = robust(DESCRIBE, StandardScaler(), last, transform_input=["X_val"]).fit(IMAGES, LABELS, X_val=IMAGES)
    assert_allclose(model[-1].seen_, model[:-1].transform(IMAGES))


def test_weights_and_groups_reach_the_discriminant_by_name_or_by_routing(features):
    expected = cm.KernelDiscriminant().fit(features[0], LABELS, features[1], sample_weight=WEIGHTS, groups=GROUPS)
    model = robust(DESCRIBE, cm.KernelDiscriminant())
    by_name = clone(model).fit(IMAGES, LABELS, step1__sample_weight=WEIGHTS, step1__groups=GROUPS)
    with sklearn.config_context(enable_metadata_routing=True):
        model[-1].set_fit_request(sample_weight=True).set_score_request(sample_weight=True)
        search = GridSearchCV(model, {"copies": [1]}, cv=GroupKFold(2), error_score="raise")
        routed = search.fit(IMAGES, LABELS, sample_weight=WEIGHTS, groups=GROUPS).best_estimator_
    for same in (by_name, routed):
        assert_allclose(same.score_samples(IMAGES), expected.score_samples(features[0]))


def test_fit_transform_is_fit_and_then_transform():
    model = robust(DESCRIBE, LinearDiscriminantAnalysis())
    assert_allclose(clone(model).fit_transform(IMAGES, LABELS), model.fit(IMAGES, LABELS).transform(IMAGES))
    assert not hasattr(robust(DESCRIBE, Ridge()), "fit_transform")


def test_tables_keep_their_names():
    model = robust(DESCRIBE, StandardScaler(), RidgeClassifier()).set_output(transform="pandas")
    model.fit(pd.Series(list(IMAGES), index=range(12, 0, -1)), pd.Series(LABELS))
    assert list(model[-1].feature_names_in_) == list(model[:-1].get_feature_names_out())


def test_a_union_or_a_function_can_describe_the_copies():
    means = FunctionTransformer(lambda images: np.array([np.mean(np.asarray(each), axis=(0, 1)) for each in images]))
    for describe in (make_union(DESCRIBE, cm.ColorHistogram(2)), means):
        model = cm.RobustPipeline([("skip", "passthrough"), ("describe", describe), ("last", cm.KernelDiscriminant())])
        assert clone(model).fit(IMAGES, LABELS)[-1].handover_ is not None


def test_slices_without_images_or_without_a_classifier_train_as_any_pipeline(features):
    model = robust(DESCRIBE, StandardScaler(), RidgeClassifier())
    plain = Pipeline(clone(model).steps).fit(IMAGES, LABELS)
    assert_array_equal(model[:1].fit_transform(IMAGES, LABELS), features[0])
    assert_array_equal(model[1:].fit(features[0], LABELS)[-1].coef_, plain[-1].coef_)


def test_a_failed_fit_leaves_the_steps_as_they_were():
    model = robust(DESCRIBE, cm.KernelDiscriminant())
    last = model[-1]
    with pytest.raises(ValueError, match="only one class"):
        model.fit(IMAGES, 0 * LABELS)
    assert model[-1] is last


def test_the_ready_steps_warn_in_a_plain_pipeline_but_not_when_asked_for_no_copies(recwarn):
    model = cm.make_texture_classifier(copies=0).set_params(descriptor__scales=[1])
    model.fit(IMAGES, LABELS)
    assert not recwarn
    with pytest.warns(UserWarning, match="RobustPipeline"):
        clone(Pipeline(model.steps)).fit(IMAGES, LABELS)


def test_a_last_step_that_hides_the_descriptor_is_refused():
    with pytest.raises(ValueError, match="needs a descriptor before its last step"):
        robust(cm.Opening(), Pipeline([("describe", DESCRIBE), ("last", Ridge())])).fit(IMAGES, LABELS)
