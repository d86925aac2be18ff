import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage.morphology import reconstruction

from skcolormorph import circular, morphology
from skcolormorph._kernels.graphs import connected
from tests.circular import definitions
from tests.circular.definitions import FOOTPRINTS, scenes


@pytest.fixture(autouse=True, params=[0, connected.QUEUE_VISITS], ids=["heap", "queue"])
def either_queue(request, monkeypatch):
    monkeypatch.setattr(connected, "QUEUE_VISITS", request.param)


def assert_same_angles(result, ticks):
    assert circular.distance(result, ticks * (np.pi / 6)).max() < 1e-9


@pytest.mark.parametrize("omega", [6, 3])
@pytest.mark.parametrize("footprint", ["cross", "lopsided"])
@pytest.mark.parametrize(("method", "sign"), [("dilation", 1), ("erosion", -1)])
def test_reconstruction_equals_its_definition_under_any_rotation(method, sign, footprint, omega, rng):
    for ticks, mask in scenes(rng):
        seed, turn = (ticks - sign * rng.integers(-1, 8, ticks.shape)) % 12, rng.random() * 6
        expected = definitions.pseudo_reconstruction(seed, ticks, sign, FOOTPRINTS[footprint], 12, mask, omega)
        pair = [each * (np.pi / 6) + turn for each in (seed, ticks)]
        options = {"method": method, "footprint": FOOTPRINTS[footprint], "omega": omega * np.pi / 6, "mask": mask}
        result = circular.pseudo_reconstruction(*pair, **options)
        assert_same_angles(result - turn, expected)
        assert np.isin(result, pair).all()


@pytest.mark.parametrize("omega", [6, 3])
@pytest.mark.parametrize("shape", [(7, 8), (3, 4, 5)])
def test_leveling_equals_its_definition_under_any_rotation(shape, omega, rng):
    for ticks, mask in scenes(rng, shape=shape):
        marker, turn = (ticks + rng.integers(-4, 5, shape)) % 12, rng.random() * 6
        pair = [each * (np.pi / 6) + turn for each in (ticks, marker)]
        result = circular.pseudo_leveling(*pair, omega=omega * np.pi / 6, mask=mask)
        assert_same_angles(result - turn, definitions.pseudo_leveling(ticks, marker, 12, mask, omega))


def test_angles_in_one_group_are_treated_as_grays(rng):
    gray, other = rng.integers(180, size=(2, 40, 41))
    angles, cross = (gray - 90) % 360, FOOTPRINTS["cross"]
    for method, pick, seed in [("dilation", np.minimum, other // 3), ("erosion", np.maximum, 179 - other // 3)]:
        result = circular.pseudo_reconstruction((seed - 90) % 360, angles, method, period=360)
        assert_array_equal((result + 90) % 360, reconstruction(pick(seed, gray), gray, method, cross))
    for marker in (other, ndimage.median_filter(gray, 5)):
        result = circular.pseudo_leveling(angles, (marker - 90) % 360, period=360)
        assert_array_equal((result + 90) % 360, morphology.leveling(gray, marker=marker))


def test_a_seed_spreads_all_the_way_round_a_color_wheel():
    rows, cols = np.indices((21, 21)) - 10
    wheel = np.degrees(np.arctan2(rows, cols))
    seed = np.where((rows == 0) & (cols == 9), wheel, wheel - 40)
    result = circular.pseudo_reconstruction(seed, wheel, omega=50, period=360, mask=np.hypot(rows, cols) > 5)
    assert_array_equal(result, wheel)


def test_what_cannot_be_spread_is_refused():
    with pytest.raises(ValueError, match="one shape"):
        circular.pseudo_leveling(np.zeros((3, 3)), np.zeros((3, 4)))
    with pytest.raises(ValueError, match=r"chunk by chunk.*compute"):
        circular.pseudo_reconstruction(da.zeros((3, 3)), np.zeros((3, 3)))
