import numpy as np
import pytest

from skcolormorph._kernels.ranking import cube, leads
from skcolormorph._kernels.ranking.distinct import distinct, find_rows
from skcolormorph._kernels.ranking.renumbering import gather, relabel, tally
from skcolormorph._kernels.ranking.sorting import argsort, sortable


@pytest.mark.parametrize(("count", "top"), [(1, 2), (500, 4), (400_000, 1000)])
def test_distinct_rows_equal_numpy(count, top, rng):
    rows = rng.integers(top, size=(count, 3)).astype(np.uint16)
    found, inverse = distinct(rows)
    np.testing.assert_array_equal(found[inverse], rows)
    assert len(found) == len(np.unique(rows @ [1, top, top**2]))


def test_negative_zero_is_zero():
    assert len(distinct(np.array([[0.0], [-0.0]]))[0]) == 1
    assert np.ptp(sortable(np.array([0.0, -0.0]))) == 0


def test_rows_are_found_in_a_sorted_table():
    table = np.array([[0.0, 1], [0, 2], [3, 0]])
    assert find_rows(table, np.array([[3.0, 0], [0, 1.5], [0, 1], [9, 9]])).tolist() == [2, -1, 0, -1]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("count", [1, 7, 100_000])
def test_cascade_sort_equals_lexsort(count, threads, rng):
    columns = [
        rng.integers(3, size=count).astype(np.uint8),
        rng.choice([-np.inf, -1.5, 0, 1, 1 + 1e-15, 1e300], count),
        rng.integers(-(2**62), -(2**62) + 9, count),
        rng.permutation(count),
    ]
    order = argsort(lambda which: (sortable(column[which]) for column in columns), count, threads)
    np.testing.assert_array_equal(order, np.lexsort(columns[::-1]))


@pytest.mark.parametrize("values", [1, 3, 300])
def test_long_runs_of_ties_are_sorted_by_the_later_criteria(values, rng):
    columns = [
        rng.integers(values, size=30_000) * 1.0,
        np.zeros(30_000),
        *rng.integers(40, size=(4, 30_000), dtype="u2"),
    ]
    order = argsort(lambda which: (sortable(column[which]) for column in columns), 30_000)
    np.testing.assert_array_equal(order, np.lexsort(columns[::-1]))


def test_keys_that_are_nearly_in_order_are_sorted_too(rng):
    keys = np.concatenate([np.sort(rng.integers(9999, size=3000)) for _ in range(3)])
    order = argsort(lambda which: [sortable(keys[which]), sortable(np.arange(9000)[which])], len(keys))
    np.testing.assert_array_equal(order, np.argsort(keys, kind="stable"))


def test_relabeling_is_indexing_with_a_blank_outside():
    ranks = np.array([[2, -5], [0, 3]], np.int32)
    assert relabel(ranks, np.array([7, 8, 9], np.int32), -1).tolist() == [[9, -1], [7, -1]]
    assert tally(ranks, 3).tolist() == [1, 0, 1]


def test_rounding_hides_noise_but_not_the_tenth_digit():
    noisy, exact, greater = sortable(np.array([0.1 + 0.2, 0.3, 0.3 + 1e-10]), rounded=True)
    assert noisy == exact < greater


@pytest.mark.parametrize("threads", [1, 3])
def test_cube_index_equals_numpy(threads, rng):
    pixels = rng.choice(np.array([0, 1, 31, 32, 63, 200, 255], np.uint8), (3001, 3))
    index, colors = cube.index_colors(pixels, threads)
    assert sorted(colors.tolist()) == np.unique(pixels, axis=0).tolist()
    places = np.arange(len(colors), dtype=np.uint32)
    found = cube.look_up(pixels, index, places, threads)
    np.testing.assert_array_equal(colors[found], pixels)
    np.testing.assert_array_equal(gather(colors, found, threads), pixels)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 6, 8, 12, 16, 17, 200])
def test_rows_of_any_size_are_gathered(size, rng):
    rows, which = rng.integers(0, 256, (9, size), np.uint8), rng.integers(0, 12, 300, np.uint32)
    np.testing.assert_array_equal(gather(rows, which), rows[np.minimum(which, 8)])
    np.testing.assert_array_equal(gather(rows, which, bits=3), rows[which % 8])


@pytest.mark.parametrize("size", [1, 3, 6, 8, 20])
def test_the_tied_pixels_are_the_groups_that_hold_unlike_colors(size, rng):
    count, span, slot_bits = 2000, 30, 11
    values, colors = rng.integers(0, 100, count, np.uint64), np.zeros((count, size), np.uint8)
    colors[np.arange(count), rng.integers(size, size=count)] = rng.random(count) < 0.3
    expected = []
    for value in np.unique(values):
        pixels = np.flatnonzero(values == value)
        for group in np.split(pixels, np.flatnonzero(np.diff(pixels) > span) + 1):
            expected += group.tolist() if (colors[group] != colors[group[0]]).any() else []
    tied = leads.find_ties(leads.make_keys([values], count, slot_bits), slot_bits, colors, span)
    assert tied.tolist() == sorted(expected) != []


def test_keys_are_floats_in_the_order_of_the_criteria_that_fit(rng):
    few = sortable(rng.choice([-2.5, -0.5], 3000))
    columns = [np.zeros(3000, np.uint8), rng.integers(0, 3, 3000, np.uint64) << np.uint64(62), few, few[::-1]]
    columns.append(rng.integers(0, 2**64, 3000, np.uint64))
    keys = leads.make_keys(columns, 3000, 12).view(np.float64)
    assert np.isfinite(keys).all() and keys.min() >= np.finfo(float).tiny
    np.testing.assert_array_equal(np.argsort(keys), np.lexsort(columns[::-1]))
