import numpy as np
import pytest
from scipy import ndimage

from skcolormorph.metrics import pratt_fom


def line(column, shape=(10, 12)):
    return np.indices(shape)[1] == column


@pytest.mark.parametrize("shape", [(1, 30), (30, 1), (17, 23), (40, 9)])
@pytest.mark.parametrize("density", [0, 0.02, 0.4])
def test_figure_equals_its_definition(rng, shape, density):
    for _ in range(10):
        truth, detected = rng.random(shape) < density, rng.random(shape) < 0.2
        truth.flat[rng.integers(truth.size)] = True
        distances = ndimage.distance_transform_edt(~truth)[detected]
        expected = np.sum(1 / (1 + 0.3 * distances**2)) / max(truth.sum(), detected.sum())
        assert pratt_fom(truth, detected, alpha=0.3) == pytest.approx(expected)


def test_missing_and_extra_pixels_both_cost():
    two = line(1) | line(10)
    assert pratt_fom(two, line(1)) == 0.5
    assert pratt_fom(line(1), two) == pytest.approx((1 + 0.1) / 2)


def test_several_true_maps_give_their_mean():
    assert pratt_fom([line(2), line(5)], line(2)) == 0.75


def test_empty_maps_agree_only_with_each_other():
    empty = line(-1)
    assert [pratt_fom(empty, empty), pratt_fom(empty, line(2)), pratt_fom(line(2), empty)] == [1, 0, 0]


@pytest.mark.parametrize("on", [np.uint8(255), 1, 1.0])
def test_any_positive_value_marks_a_boundary(on):
    assert pratt_fom(line(2) * on, line(5) * on) == 0.5


@pytest.mark.parametrize(
    ("truth", "detected", "message"),
    [
        (line(2), line(2).T, "do not fit"),
        (np.empty((0, 10, 12), bool), line(2), "do not fit"),
        ([line(2), line(2).T], line(2), "one size"),
        (line(2), [line(2)], "one image at a time"),
        (line(2), line(2) + line(3) / 2, "Threshold strengths"),
        (line(2) + 1, line(2), "find_boundaries"),
        (line(2), np.where(line(2), np.nan, 0), "must be binary"),
    ],
)
def test_unfit_maps_are_refused(truth, detected, message):
    with pytest.raises(ValueError, match=message):
        pratt_fom(truth, detected)


def test_alpha_must_be_positive():
    with pytest.raises(ValueError, match="alpha"):
        pratt_fom(line(2), line(2), alpha=0)
