import numpy as np
import pytest
from scipy import ndimage

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph._order import ordered_of
from skcolormorph.color import convert, to_rgb
from tests.oracles import FOOTPRINTS, name, picture, windows

IMAGE = picture(shape=(7, 8))
SQUARE = np.ones((3, 3))
ALGEBRAS = [cm.SphericalOrdering("red"), cm.LexicographicOrdering(), cm.WitteOrdering(), cm.MarginalOrdering("lab")]


def random_structure(ordering, shape, rng):
    """Vectors of every kind, with those for which the algebra is not monotone."""
    if isinstance(ordering, cm.SphericalOrdering):
        return rng.uniform([0.7, -1.5, -3], [1.5, 1.5, 3], (*shape, 3))
    return rng.uniform(-20, 20, (*shape, 3)) + np.array([75, 0, 0]) * isinstance(ordering, cm.WitteOrdering)


def slow(elements, footprint, structure, ordering, dilating):
    """Equations (7) and (8), on elements of the algebra."""
    algebra, out = ordering.algebra, np.empty_like(elements)
    for pixel, neighbors in windows(elements.shape[:2], footprint, mirrored=dilating):
        act = algebra.product if dilating else algebra.residuum
        rivals = np.array([act(elements[position], structure[cell]) for position, cell in neighbors])
        if isinstance(ordering, cm.MarginalOrdering):
            out[pixel] = rivals.max(axis=0) if dilating else rivals.min(axis=0)
        else:
            criteria = (algebra if isinstance(ordering, cm.SphericalOrdering) else ordering).criteria(rivals)
            out[pixel] = rivals[np.lexsort(np.round(list(criteria), 9)[::-1])[-1 if dilating else 0]]
    return out


@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
@pytest.mark.parametrize("ordering", ALGEBRAS, ids=name)
def test_operators_equal_their_definitions_and_clip_only_at_the_end(ordering, footprint, rng):
    structure, algebra = random_structure(ordering, footprint.shape, rng), ordering.algebra
    elements = algebra.embed(convert(IMAGE, "lab"))
    eroded, dilated = (slow(elements, footprint, structure, ordering, dilating) for dilating in (False, True))
    opened = slow(eroded, footprint, structure, ordering, True)
    options = {"footprint": footprint, "ordering": ordering, "structure": structure}
    for operator, expected in {mm.erosion: eroded, mm.dilation: dilated, mm.opening: opened}.items():
        np.testing.assert_allclose(
            operator(IMAGE / 255, **options), to_rgb(algebra.project(expected), "lab"), atol=1e-9
        )
    for operator, (a, b) in {mm.gradient: (dilated, eroded), mm.white_tophat: (elements, opened)}.items():
        expected = np.linalg.norm(algebra.project(a) - algebra.project(b), axis=-1)
        np.testing.assert_allclose(operator(IMAGE, **options), expected, atol=1e-9)


@pytest.mark.parametrize("ordering", ALGEBRAS, ids=name)
def test_one_value_stands_for_every_cell_but_the_origin(ordering):
    algebra = ordering.algebra
    scalars = np.full((3, 3), algebra.default_structure)
    scalars[1, 1] = algebra.identity[0]
    vectors = np.dstack([scalars, *np.full((3, 3, 2), algebra.identity[1:]).T])
    results = [
        mm.closing(IMAGE, SQUARE, ordering=ordering, structure=s)
        for s in (scalars[0, 0], vectors[0, 0], scalars, vectors)
    ]
    assert all(np.array_equal(result, results[0]) for result in results)
    assert not np.array_equal(results[0], mm.closing(IMAGE, SQUARE, ordering=ordering))


@pytest.mark.parametrize("ordering", ALGEBRAS, ids=name)
def test_the_identity_gives_exactly_the_flat_result(ordering, rng):
    image = rng.random((6, 6, 3))
    for operator in (mm.opening, mm.gradient):
        result = operator(image, ordering=ordering, structure=ordering.algebra.identity[0])
        np.testing.assert_array_equal(result, operator(image, ordering=ordering))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ordering", ALGEBRAS, ids=name)
def test_adjunction_holds_for_scalar_structures(ordering, seed):
    rng, footprint, algebra = np.random.default_rng(seed), FOOTPRINTS["lopsided"], ordering.algebra
    structure = rng.uniform(*sorted([algebra.default_structure, algebra.identity[0]]), footprint.shape)
    f = ordering.order(picture(seed) // 2 + 64)  # Witte's law needs lightnesses that are not clipped.
    opened, closed = (operator(f, footprint, structure=structure) for operator in (mm.opening, mm.closing))
    for lesser, greater in (ordered_of(opened).aligned(ordered_of(f)), ordered_of(f).aligned(ordered_of(closed))):
        assert ((lesser.planes <= greater.planes + 1e-9).all(axis=0) | (lesser.difference(greater) < 1e-9)).all()
    np.testing.assert_allclose(mm.white_tophat(opened, footprint, structure=structure), 0, atol=1e-9)
    np.testing.assert_allclose(mm.black_tophat(closed, footprint, structure=structure), 0, atol=1e-9)


@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
@pytest.mark.parametrize("ordering", [None, cm.LexicographicOrdering(None)])
def test_grays_give_scipys_result(footprint, ordering, rng):
    gray, structure = rng.normal(0, 50, (8, 9)), rng.normal(0, 20, footprint.shape)
    options = {"footprint": footprint, "structure": structure, "mode": "reflect"}
    for ours, scipy in {mm.dilation: ndimage.grey_dilation, mm.opening: ndimage.grey_opening}.items():
        np.testing.assert_allclose(ours(gray, ordering=ordering, **options), scipy(gray, **options))


def test_integers_saturate_rather_than_wrap():
    assert mm.dilation(np.array([[250, 0]], np.uint8), structure=10).tolist() == [[250, 255]]


@pytest.mark.parametrize("ordering", ALGEBRAS[:3], ids=name)
def test_alpha_travels_and_the_result_has_ranks(ordering):
    image = picture(channels=4)
    result = mm.erosion(ordering.order(image), structure=ordering.algebra.default_structure)
    np.testing.assert_array_equal(result.palette[result.ranks], result)
    assert set(np.asarray(result)[..., 3].flat) <= set(image[..., 3].flat)


@pytest.mark.parametrize("ordering", ALGEBRAS, ids=name)
@pytest.mark.parametrize("operator", [mm.toggle_contrast, mm.opening_by_reconstruction, mm.occo])
def test_composite_operators_tend_to_the_flat_result(ordering, operator):
    almost_flat = ordering.algebra.identity[0] - 1e-7
    result = operator(IMAGE / 255, ordering=ordering, structure=almost_flat)
    assert np.isclose(result, operator(IMAGE / 255, ordering=ordering), atol=1e-4).mean() > 0.95


@pytest.mark.parametrize(
    ("ordering", "structure", "message"),
    [
        (cm.SphericalOrdering(), np.ones((5, 5)), r"shape \(5, 5\).*\(3, 3\)"),
        (cm.SphericalOrdering(), 0, "positive and finite"),
        (cm.SphericalOrdering(), np.inf, "positive and finite"),
        (cm.LexicographicOrdering(), np.nan, "finite"),
        (cm.WitteOrdering(), -5, "0 to 100"),
        (cm.ReferenceOrdering(), 1.2, "no algebra.*SphericalOrdering"),
    ],
)
def test_a_bad_structure_gets_cause_and_remedy(ordering, structure, message):
    with pytest.raises(ValueError, match=message):
        mm.erosion(IMAGE, ordering=ordering, structure=structure)
