import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skcolormorph import circular
from tests.circular import definitions
from tests.circular.definitions import FOOTPRINTS, scenes

PERIODS = [2 * np.pi, 360, 180, 1]


def patches(rng):
    """Whole angles of period 24, in noisy patches."""
    return (np.kron(rng.integers(24, size=(5, 5)), np.ones((4, 4), int)) + rng.integers(4, size=(20, 20))) % 24


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
def test_labeled_opening_equals_its_definition_in_every_unit(footprint, connected, rng):
    for (ticks, mask), omega, step in zip(scenes(rng), [6, 4, 3, 2], [3, 2, 2, 4], strict=True):
        expected = definitions.labeled_opening(ticks, footprint, 12, mask, omega, step, connected)
        for unit in (np.pi / 6, 30, 15, 1 / 12):
            options = {"omega": omega * unit, "step": step * unit, "period": 12 * unit}
            options |= {"connected": connected, "mask": mask}
            assert_array_equal(circular.labeled_opening(ticks * unit, footprint, **options), expected)
            assert_array_equal(circular.labeled_residue(ticks * unit, footprint, **options), mask & ~expected)


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
def test_cyclic_opening_equals_its_definition_in_every_unit(footprint, connected, rng):
    for (ticks, mask), count in zip(scenes(rng), [2, 3, 4, 5], strict=True):
        expected = definitions.cyclic_opening(ticks, footprint, 12, mask, count, connected)
        for unit in (np.pi / 6, 30, 15, 1 / 12):
            result = circular.cyclic_opening(
                ticks * unit, footprint, n_sectors=count, connected=connected, period=12 * unit, mask=mask
            )
            assert_array_equal(result, expected)


def test_labeled_opening_equals_its_definition_in_a_volume(rng):
    angles, cube = rng.integers(5, size=(4, 5, 6)), np.ones((2, 2, 2), bool)
    expected = definitions.labeled_opening(angles, cube, 12, angles >= 0, 3, 1, False)
    assert_array_equal(circular.labeled_opening(angles, cube, step=1, period=12), expected)
    assert 0 < expected.mean() < 1


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("period", PERIODS)
def test_openings_commute_with_rotations_by_their_step(period, dtype, rng):
    angles, step = (patches(rng) * (period / 24)).astype(dtype), period / 8
    opened = circular.labeled_opening(angles, omega=step, step=step, period=period)
    labels = circular.cyclic_opening(angles, period=period)
    assert 0 < opened.mean() < 1
    for steps in range(1, 8):
        rotated = (angles + steps * step) % period
        assert_array_equal(circular.labeled_opening(rotated, omega=step, step=step, period=period), opened)
        expected = np.where(labels == 8, 8, (labels + steps) % 8)
        assert_array_equal(circular.cyclic_opening(rotated, period=period), expected)


@pytest.mark.parametrize("connected", [False, True])
def test_labeled_openings_shrink_with_size_and_grow_with_omega(connected, rng):
    angles, mask = patches(rng), np.pad(np.ones((16, 17), bool), [(1, 3), (3, 0)])
    sizes, omegas = [1, 2, 3, 4, 5, 7], [1, 2, 3, 6, 12]
    options = {"connected": connected, "period": 24, "mask": mask}
    opened = np.array(
        [[circular.labeled_opening(angles, np.ones((n, n)), omega=w, **options) for w in omegas] for n in sizes]
    )
    assert (opened[1:] <= opened[:-1]).all()
    assert (opened[:, 1:] >= opened[:, :-1]).all()
    shares = circular.labeled_granulometry(angles, sizes, omegas, **options)
    assert_allclose(shares, opened[..., mask].mean(axis=-1))
    assert shares[-1, 0] < shares[-1, -1] <= shares[0, 0] == 1


def test_a_connected_opening_keeps_the_thin_arm_of_a_large_region():
    angles = np.zeros((9, 14))
    angles[2:7, 2:7] = angles[4, 7:11] = 2
    assert_array_equal(np.argwhere(circular.labeled_residue(angles, np.ones((3, 3))))[:, 0], [4] * 4)
    assert not circular.labeled_residue(angles, np.ones((3, 3)), connected=True).any()


def test_an_image_without_valid_pixels_has_nothing_to_keep_or_lose():
    angles = np.full((3, 3), np.nan)
    assert not circular.labeled_opening(angles).any()
    assert not circular.labeled_residue(angles).any()
    assert (circular.cyclic_opening(angles) == -1).all()
    assert circular.labeled_granulometry(angles, [1], [1]) == 0


@pytest.mark.parametrize(
    ("operator", "options", "message"),
    [
        (circular.labeled_opening, {"step": 50}, "does not divide the period"),
        (circular.labeled_opening, {"step": 0}, "step=0"),
        (circular.labeled_opening, {"omega": 1}, "leave gaps"),
        (circular.cyclic_opening, {"n_sectors": 2.5}, "whole number"),
        (circular.labeled_granulometry, {"sizes": 3, "omegas": [10]}, "list"),
        (circular.labeled_granulometry, {"sizes": [0], "omegas": [10]}, "size=0"),
    ],
)
def test_bad_parameters_are_refused_with_their_cause(operator, options, message):
    with pytest.raises(ValueError, match=message):
        operator(np.zeros((3, 3)), period=360, **options)
