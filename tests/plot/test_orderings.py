from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.frozen import FrozenEstimator

import skcolormorph as scm
from skcolormorph import plot
from skcolormorph.color import convert, to_rgb


def cells(ax, steps):
    return [tuple(cell) for cell in (ax.lines[0].get_xydata() * steps).astype(int).tolist()]


def test_the_strip_runs_through_the_cube_from_least_to_greatest():
    strip = plot.ordering_strip(scm.LexicographicOrdering("rgb", channels=["B", "G", "R"])).images[0].get_array()
    assert strip[0].tolist() == [[r, g, b] for b, g, r in product(range(0, 256, 51), repeat=3)]


def test_the_strip_of_an_image_gives_each_color_its_share():
    red, blue = [255, 0, 0], [0, 0, 255]
    strip = plot.ordering_strip(scm.HistogramOrdering(), [[blue] * 54 + [red] * 162]).images[0].get_array()
    assert strip[0].tolist() == [red] * 162 + [blue] * 54


def test_a_lexicographic_curve_finishes_each_column_first():
    ax = plot.ordering_curve(scm.LexicographicOrdering("hsl", channels=["S", "-L"]), steps=5)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("S", "L")
    assert cells(ax, 5) == [(x, 4 - y) for x, y in product(range(5), repeat=2)]


def test_an_alpha_modulus_curve_zigzags_through_its_groups():
    ax = plot.ordering_curve(scm.AlphaModulusOrdering(64))
    assert cells(ax, 16) == sorted(product(range(16), repeat=2), key=lambda cell: (cell[0] // 4, cell[1], cell[0]))
    assert [text.xy for text in ax.texts] == [(1 / 32, 1 / 32), (31 / 32, 31 / 32)]


def test_the_curve_shows_each_point_in_its_color_and_only_inside_the_gamut():
    ax = plot.ordering_curve(scm.ReferenceOrdering("red"), channels="ab", through="gray")
    points, lab = ax.lines[0].get_xydata(), convert(ax.collections[0].get_facecolors()[:, :3], "lab")
    assert 20 < len(points) < 16**2
    assert_allclose(lab[:, 1:], points, atol=1e-3)
    assert_allclose(lab[:, 0], 53.585, atol=1e-3)
    assert (np.diff(np.linalg.norm(lab - convert([255, 0, 0], "lab"), axis=1)) < 0).all()


def test_equipotentials_of_a_distance_are_circles_around_the_reference():
    lightness, chroma, hue = convert([0, 160, 0], "lch")
    ax = plot.equipotentials(scm.ReferenceOrdering((0, 160, 0)), hue=hue, levels=[40, 20])
    for radius, path in zip([20, 40], ax.collections[0].get_paths(), strict=True):
        assert len(path.vertices) > 20
        assert_allclose(np.linalg.norm(path.vertices - [chroma, lightness], axis=1), radius, atol=0.02)


def test_equipotentials_follow_the_gamut_potential_by_default():
    lines = plot.equipotentials(levels=3).collections[0]
    assert len(lines.levels) == 3
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        a, lightness = path.vertices.T
        colors = to_rgb(np.column_stack([lightness, a, 0 * a]), "lab")
        assert np.median(np.abs(scm.GamutPotentialOrdering().weights(colors[None]) - level)) < 1e-3


def test_a_frozen_ordering_is_drawn_as_it_was_fitted():
    fitted = scm.HistogramOrdering().fit([[[[0, 153, 0]]]])
    assert_array_equal(plot.ordering_strip(FrozenEstimator(fitted)).images[0].get_array()[0, 0], [0, 153, 0])


@pytest.mark.parametrize("draw", [plot.ordering_strip, plot.ordering_curve, plot.equipotentials])
@pytest.mark.parametrize(
    ("ordering", "message"),
    [
        (scm.HistogramOrdering(), "Call fit"),
        (scm.HistogramOrdering(per_image=True), "each image its own order"),
        (scm.MarkerOrdering(), "each image its own order"),
    ],
)
def test_no_order_is_learned_from_the_pictures_own_grid(draw, ordering, message):
    with pytest.raises(ValueError, match=message):
        draw(ordering)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ordering": scm.MarginalOrdering()}, "gives no ranks"),
        ({"channels": "LL"}, "not a plane"),
        ({"channels": "LS"}, "Unknown channel 'S'"),
        ({"channels": "ab", "through": "white"}, "No point"),
        ({"steps": 1}, "steps=1"),
    ],
)
def test_a_curve_that_cannot_be_drawn_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        plot.ordering_curve(**options)
