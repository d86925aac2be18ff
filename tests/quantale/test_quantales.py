import itertools

import numpy as np
import pytest

from skcolormorph.color import convert
from skcolormorph.quantale import AdditiveQuantale, SphericalQuantale, WitteQuantale

PI = np.pi
ABOUT_RED = SphericalQuantale(convert([255, 0, 0], "lab"))
FIGURE_2 = [  # sRGB, L*a*b*, and spherical coordinates about red.
    ([0.735357] * 3, (76.07, 0, 0), (107.02, 0.21, -2.44)),
    ((0, 0, 0), (0, 0, 0), (117.33, -0.47, -2.44)),
    ((0, 0, 1), (32.30, 79.19, -107.86), (176.31, -0.12, -1.58)),
    ((1, 0, 1), (60.32, 98.24, -60.83), (129.50, 0.05, -1.43)),
    ((1, 0, 0), (53.24, 80.09, 67.20), (0, 0, 0)),
    ((0, 1, 0), (87.74, -86.18, 83.18), (170.57, 0.20, 3.05)),
    ((0, 1, 1), (91.11, -48.09, -14.13), (156.46, 0.24, -2.58)),
    ((1, 1, 1), (100, 0, 0), (114.53, 0.42, -2.44)),
    ((1, 1, 0), (97.14, -21.55, 94.48), (114.03, 0.40, 2.88)),
]


def spherical_key(element):
    return tuple(map(float, ABOUT_RED.criteria(element)))


@pytest.mark.parametrize(("rgb", "lab", "spherical"), FIGURE_2)
def test_figure_2(rgb, lab, spherical):
    ours = convert(np.array(rgb, float), "lab")
    np.testing.assert_allclose(ours, lab, atol=0.01)
    np.testing.assert_allclose(ABOUT_RED.embed(ours), spherical, atol=0.01)


def test_example_3():
    yellow, magenta = (114.03, 0.40, 2.88), (129.50, 0.05, -1.43)
    s1, s2 = (1.2, PI / 2, PI), (0.8, 3 * PI / 4, -PI / 4)
    np.testing.assert_allclose(ABOUT_RED.product(yellow, s1), (136.84, 0.40, 2.88), atol=0.006)
    np.testing.assert_allclose(ABOUT_RED.residuum(yellow, s1), (95.03, 0.40, 2.88), atol=0.006)
    np.testing.assert_allclose(ABOUT_RED.product(magenta, s2), (103.60, 0.05, -0.79), atol=0.006)
    np.testing.assert_allclose(ABOUT_RED.residuum(magenta, s2), (161.87, 0.05, 3.14), atol=0.006)


@pytest.mark.parametrize(
    ("radius", "factor", "product", "residuum"),
    [(0, np.inf, np.inf, 0), (np.inf, 0, np.inf, np.inf), (0, 0, 0, 0), (2, 0, 0, np.inf), (np.inf, np.inf, np.inf, 0)],
)
def test_radii_at_zero_and_infinity(radius, factor, product, residuum):
    assert ABOUT_RED.product([radius, 0, 0], [factor, 0, 0])[0] == product
    assert ABOUT_RED.residuum([radius, 0, 0], [factor, 0, 0])[0] == residuum


def adjunction_failures(elevation):
    elements = list(itertools.product([0, 1, 2, 4], [-1, 0, 1, PI / 2], [-2, 0, 2, PI]))
    failures = 0
    for value in itertools.product([0.5, 1, 2], [elevation], [-2, 0, PI]):
        products = [spherical_key(x) for x in ABOUT_RED.product(elements, value)]
        residua = [spherical_key(x) for x in ABOUT_RED.residuum(elements, value)]
        keys = [spherical_key(x) for x in elements]
        for (x, xs), (z, z_over_s) in itertools.product(
            zip(keys, products, strict=True), zip(keys, residua, strict=True)
        ):
            failures += (xs <= z) != (x <= z_over_s)
    return failures


def test_spherical_adjunction_holds_at_the_identitys_elevation_and_can_fail_at_others():
    assert adjunction_failures(PI / 2) == 0
    assert adjunction_failures(0) > 0


@pytest.mark.parametrize("bands", [1, 2, 3, 7])
def test_spherical_coordinates_work_in_any_number_of_bands(bands, rng):
    reference, points = rng.normal(size=bands), rng.normal(size=(50, bands))
    quantale = SphericalQuantale(reference)
    elements = quantale.embed(points)
    np.testing.assert_allclose(elements[:, 0], np.linalg.norm(points - reference, axis=1))
    np.testing.assert_allclose(quantale.project(elements), points, atol=1e-12)


@pytest.mark.parametrize("quantale", [ABOUT_RED, WitteQuantale(), AdditiveQuantale()])
def test_the_identity_changes_nothing(quantale, rng):
    elements = quantale.embed(convert(rng.random((50, 3)), "lab"))
    np.testing.assert_allclose(quantale.product(elements, quantale.identity), elements)
    np.testing.assert_allclose(quantale.residuum(elements, quantale.identity), elements)


def test_wittes_operations_follow_15_to_17():
    witte, root = WitteQuantale(), np.sqrt(0.5)
    np.testing.assert_allclose(witte.product([60, 30, 0], [90, 0, 10]), [50, 20 * root, 20 * root])
    np.testing.assert_allclose(witte.residuum([60, 30, 0], [90, 0, 10]), [70, 10 * root, -10 * root])
    np.testing.assert_allclose(witte.product([5, 0, 0], [90, 3, 4]), [0, 3, 4])
    np.testing.assert_allclose(witte.residuum([95, 3, 4], [90, 0, 0]), [100, 3, 4])
