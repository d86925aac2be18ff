import numpy as np
import pytest
from scipy import ndimage
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skcolormorph import (
    HistogramOrdering,
    LexicographicOrdering,
    MarginalOrdering,
    ReferenceOrdering,
    SphericalOrdering,
    WitteOrdering,
)
from skcolormorph.io import imwrite, load_model, save_model
from skcolormorph.metrics import pratt_fom
from skcolormorph.morphology import gradient
from skcolormorph.segmentation import BoundaryDetector
from tests.segmentation.scenes import disk, has_thick_spot, outline, paint

SQUARE = np.ones((3, 3))
AUTO = [
    (SphericalOrdering(), 1.2),
    (LexicographicOrdering(), -5),
    (MarginalOrdering("lab"), -5),
    (WitteOrdering(), 95),
    (ReferenceOrdering(), None),
    (LexicographicOrdering("hsl"), -0.05),
    (MarginalOrdering(), -0.05),
    (LexicographicOrdering(None), None),
]
LEFT, RIGHT = disk(10, (24, 14)), disk(10, (24, 41))


@pytest.fixture
def noise(rng):
    return rng.integers(256, size=(20, 24, 3), dtype=np.uint8)


def red_and_white():
    image = paint(LEFT, (250, 10, 10), (90, 90, 90))
    image[RIGHT] = 170
    return image


def test_the_default_strength_is_the_papers_rescaled_gradient(noise):
    expected = gradient(noise, SQUARE, ordering=SphericalOrdering("white"), structure=1.2)
    np.testing.assert_allclose(BoundaryDetector().transform([noise])[0], expected / expected.max())


@pytest.mark.parametrize(("ordering", "structure"), AUTO)
def test_auto_is_the_papers_structure_for_the_algebra(noise, ordering, structure):
    expected = gradient(noise, SQUARE, ordering=ordering, structure=structure)
    np.testing.assert_allclose(BoundaryDetector(ordering).transform([noise])[0], expected / expected.max())
    chain = make_pipeline(ordering, BoundaryDetector())
    np.testing.assert_allclose(chain.fit_transform([noise])[0], expected / expected.max())


@pytest.mark.parametrize("ordering", [ordering for ordering, _ in AUTO])
@pytest.mark.parametrize("side", [3, 5, 7])
def test_a_disk_gives_one_thin_closed_curve(ordering, side):
    curve = BoundaryDetector(ordering, footprint=np.ones((side, side))).predict([paint(disk())])[0]
    assert pratt_fom(outline(disk()), curve) > 0.85
    assert not has_thick_spot(curve)
    assert ndimage.label(~curve)[1] == 2


def test_a_red_reference_finds_only_the_red_object():
    curves = BoundaryDetector(SphericalOrdering("red")).predict([red_and_white()])[0]
    assert pratt_fom(outline(LEFT), curves) > 0.85
    assert not curves[:, 28:].any()
    assert BoundaryDetector().predict([red_and_white()])[0][:, 28:].any()


def test_a_search_finds_the_reference_color():
    search = GridSearchCV(BoundaryDetector(), {"ordering__reference": ["white", "red", "black"]}, cv=2)
    search.fit([red_and_white()] * 2, [outline(LEFT)] * 2)
    assert search.best_params_ == {"ordering__reference": "red"}


def test_a_search_can_swap_orderings():
    orderings = [ordering for ordering, _ in AUTO] + [HistogramOrdering()]
    search = GridSearchCV(BoundaryDetector(), {"ordering": orderings}, cv=2, error_score="raise")
    search.fit([paint(disk())] * 2, [outline(disk())] * 2)
    assert search.cv_results_["mean_test_score"].min() > 0.85


def test_a_frozen_ordering_keeps_its_training(noise):
    trained = HistogramOrdering().fit([noise[:5], noise[:3]])
    expected = gradient(noise, SQUARE, ordering=trained)
    strength = BoundaryDetector(FrozenEstimator(trained)).fit_transform([noise])[0]
    np.testing.assert_allclose(strength, expected / expected.max())


def test_the_score_weighs_every_true_map_alike():
    image, truth = paint(disk()), outline(disk())
    detector = BoundaryDetector()
    figure = pratt_fom(truth, detector.predict([image])[0])
    assert detector.score([image, image], [[truth] * 3, truth * 0]) == pytest.approx(figure * 3 / 4)


def test_weak_curves_need_a_lower_high_threshold():
    image = np.where(LEFT, 1.0, np.where(RIGHT, 0.1, 0))
    assert not BoundaryDetector().predict([image])[0][:, 28:].any()
    assert BoundaryDetector(high_threshold=0.05).predict([image])[0][:, 28:].any()


@pytest.mark.parametrize("scale", [1e-12, 1, 4000])
def test_gray_and_multiband_images_may_have_any_range(rng, scale):
    cube = rng.normal(0, 0.01, (48, 56, 6))
    cube[..., 4] += disk()
    for image in (cube, cube[..., 4]):
        assert BoundaryDetector(low_threshold=0.2).score([image * scale], [outline(disk())]) > 0.8


@pytest.mark.parametrize("ordering", [MarginalOrdering(), MarginalOrdering(None), LexicographicOrdering(None)])
def test_auto_does_not_depend_on_the_scale_of_channels_taken_as_they_are(ordering):
    image = paint(disk())[..., 0]
    for scaled in (image, image / 255):
        assert BoundaryDetector(ordering).score([scaled], [outline(disk())]) > 0.85


@pytest.mark.parametrize("color", [(0, 0, 0), (255, 255, 255), (12, 200, 77)])
@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (9, 7)])
@pytest.mark.parametrize(("ordering", "structure"), [*AUTO, (SphericalOrdering(), 0.8), (None, "auto")])
def test_a_constant_image_has_no_boundaries(color, shape, ordering, structure):
    detector, image = BoundaryDetector(ordering, structure=structure), np.full((*shape, 3), color, np.uint8)
    np.testing.assert_array_equal(detector.transform([image])[0], np.zeros(shape))
    assert not detector.predict([image])[0].any()


def test_arrays_files_threads_and_saved_models_agree(noise, tmp_path):
    imwrite(tmp_path / "noise.png", noise)
    stacked = BoundaryDetector().predict(np.stack([noise, noise]))
    assert (stacked.shape, stacked.dtype) == ((2, 20, 24), bool)
    save_model(BoundaryDetector(SphericalOrdering(), n_jobs=2).fit([noise]), tmp_path / "detector.skops")
    listed = load_model(tmp_path / "detector.skops").predict([tmp_path / "noise.png", noise / 255])
    np.testing.assert_array_equal(listed, stacked)


@pytest.mark.parametrize("method", ["fit", "predict"])
@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"structure": np.ones((5, 5))}, "shape"),
        ({"structure": 0}, "positive"),
        ({"structure": np.inf}, "finite"),
        ({"structure": "flat"}, "auto"),
        ({"structure": 1.2, "ordering": ReferenceOrdering()}, "no algebra"),
        ({"low_threshold": 0.5}, "exceeds"),
        ({"high_threshold": 20}, "high_threshold"),
    ],
)
def test_bad_parameters_are_refused(noise, method, params, message):
    with pytest.raises(ValueError, match=message):
        getattr(BoundaryDetector(**params), method)([noise])


def test_volumes_and_second_orderings_are_refused(noise):
    with pytest.raises(ValueError, match="slices"):
        BoundaryDetector().predict([np.stack([noise] * 3)])
    with pytest.raises(ValueError, match="already ordered"):
        BoundaryDetector(WitteOrdering()).predict([WitteOrdering().order(noise)])
