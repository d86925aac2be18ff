"""The laws, over every ordering. The exceptions are the lists that a test leaves out:

- the marginal ordering invents colors and has no ranks;
- pseudo-orders keep colors, but obey no lattice law and refuse the operators that need ranks;
- orders that depend on the image obey the laws within one chain of ordered images only.
"""

from functools import partial

import numpy as np
import pytest

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph._order import frame_of, ordered_of
from skcolormorph.metrics import false_color_rate
from tests.oracles import (
    FIXED_ORDERS,
    FOOTPRINTS,
    ORDERINGS,
    PARTIAL_ORDERS,
    PSEUDO_ORDERS,
    TOTAL_ORDERS,
    fitted,
    name,
    picture,
)

PICKING = [mm.erosion, mm.dilation, mm.opening, mm.closing, mm.alternating_sequential_filter, mm.toggle_contrast]
RANKING = [
    mm.median,
    mm.rank_filter,
    mm.leveling,
    mm.opening_by_reconstruction,
    mm.closing_by_reconstruction,
    partial(mm.area_opening, area_threshold=4),
    partial(mm.area_closing, area_threshold=4),
]
MAPS = [mm.gradient, mm.white_tophat, mm.black_tophat]


def selecting(ordering):
    return PICKING if ordering in PSEUDO_ORDERS else PICKING + RANKING


def test_every_ordering_is_under_test():
    exported = {getattr(cm.ordering, name) for name in cm.ordering.__all__} - {cm.Ordering, cm.OrderedImage}
    assert {type(ordering) for ordering in ORDERINGS} == exported - {cm.SelectiveOrdering}  # Its laws are of shapes.


@pytest.mark.parametrize("ordering", TOTAL_ORDERS + PARTIAL_ORDERS, ids=name)
def test_erosion_and_dilation_are_adjoint(ordering):
    """For increasing operators, δε ≤ id ≤ εδ is the same as: δf ≤ g exactly when f ≤ εg."""
    for seed, footprint in enumerate(FOOTPRINTS.values()):
        f, g = fitted(ordering).order_together(picture(seed), picture(seed + 9))
        above = cm.OrderedImage(
            ordered_of(f).with_planes(np.maximum(ordered_of(f).planes, ordered_of(g).planes)), frame_of(f)
        )
        for operator in (mm.erosion, mm.dilation):
            assert (ordered_of(operator(f, footprint)).planes <= ordered_of(operator(above, footprint)).planes).all()
        assert (ordered_of(mm.opening(f, footprint)).planes <= ordered_of(f).planes).all()
        assert (ordered_of(f).planes <= ordered_of(mm.closing(f, footprint)).planes).all()


@pytest.mark.parametrize("ordering", TOTAL_ORDERS + PARTIAL_ORDERS, ids=name)
def test_openings_and_closings_are_idempotent(ordering):
    image = fitted(ordering).order(picture())
    operators = [partial(op, footprint=fp) for op in (mm.opening, mm.closing) for fp in FOOTPRINTS.values()]
    for operator in operators + RANKING[3:]:
        once = operator(image)
        np.testing.assert_array_equal(operator(once), once)


@pytest.mark.parametrize("ordering", TOTAL_ORDERS + PSEUDO_ORDERS, ids=name)
def test_no_color_is_invented_and_alpha_travels_with_its_pixel(ordering):
    image = picture(channels=4)
    for operator in selecting(ordering):
        assert false_color_rate(image, operator(image, ordering=fitted(ordering))) == 0


@pytest.mark.parametrize("ordering", FIXED_ORDERS + PSEUDO_ORDERS, ids=name)
def test_a_chain_of_ordered_images_equals_a_chain_of_colors(ordering):
    ordering, colors = fitted(ordering), picture()
    ordered = ordering.order(colors)
    for operator in (mm.toggle_contrast, mm.occo, mm.erosion, mm.closing):
        colors, ordered = operator(colors, ordering=ordering), operator(ordered)
        assert isinstance(ordered, cm.OrderedImage)
        np.testing.assert_array_equal(ordered, colors)


@pytest.mark.parametrize("ordering", ORDERINGS, ids=name)
def test_storage_does_not_change_the_result(ordering):
    image = picture(shape=(20, 20), colors=200)
    expected = mm.opening(image, ordering=fitted(ordering, image))
    for stored, scale in [
        (image * np.uint16(257), 257),
        (image / 255, 1 / 255),
        (image * np.float32(1 / 255), 1 / 255),
    ]:
        for training in (stored, image):
            result = mm.opening(stored, ordering=fitted(ordering, training))
            assert result.dtype == stored.dtype
            np.testing.assert_allclose(result / scale, expected, atol=0.501 if ordering in PARTIAL_ORDERS else 1e-3)


@pytest.mark.parametrize("ordering", [*TOTAL_ORDERS, *PARTIAL_ORDERS, cm.AlphaTrimmedOrdering()], ids=name)
def test_scan_order_and_threads_do_not_change_the_result(ordering):
    image, ordering = picture(), fitted(ordering)
    turned = mm.opening(np.rot90(image), ordering=ordering, n_jobs=2)
    np.testing.assert_array_equal(np.rot90(turned, -1), mm.opening(image, ordering=ordering))


@pytest.mark.parametrize("ordering", ORDERINGS, ids=name)
@pytest.mark.parametrize("shape", [(1, 1), (4, 5), (2, 3, 4)])
def test_one_color_and_one_pixel_are_left_alone(ordering, shape):
    image = np.full((*shape, 3), [200, 30, 90], np.uint8)
    image.flags.writeable = False
    operators = [*selecting(ordering), mm.occo]
    ordering = fitted(ordering, None if isinstance(ordering, cm.SupervisedOrdering) else image)
    for operator in operators:
        np.testing.assert_array_equal(operator(image, ordering=ordering), image)
    for operator in MAPS:
        np.testing.assert_array_equal(operator(image, ordering=ordering), np.zeros(shape))
    assert np.isfinite(ordering.weights(image)).all()


@pytest.mark.parametrize("ordering", PSEUDO_ORDERS, ids=name)
def test_pseudo_orders_refuse_the_operators_that_need_ranks(ordering):
    for operator in RANKING:
        with pytest.raises(ValueError, match="not an order"):
            operator(picture(), ordering=ordering)


def test_a_function_fits_a_clone_and_uses_a_fitted_ordering_as_it_is():
    image, unfitted, trained = picture(), cm.HistogramOrdering(), fitted(cm.HistogramOrdering())
    np.testing.assert_array_equal(
        mm.erosion(image, ordering=unfitted), mm.erosion(fitted(unfitted, image).order(image))
    )
    np.testing.assert_array_equal(mm.erosion(image, ordering=trained), mm.erosion(trained.order(image)))
    assert not hasattr(unfitted, "colors_")


def test_the_200_band_cube_goes_through_the_operators(data_dir):
    cube = np.load(data_dir / "indian-pines" / "Indian_pines_corrected.npy")[:40, :40]
    spherical = cm.SphericalOrdering(cube[0, 0], color_space=None)
    for ordering in (
        cm.LexicographicOrdering(None),
        cm.ProjectionOrdering(),
        cm.DepthOrdering(),
        cm.SupervisedOrdering(),
        spherical,
    ):
        ordered = fitted(ordering, cube).order(cube)
        for operator in PICKING + RANKING:
            assert false_color_rate(cube, operator(ordered)) == 0
        assert mm.gradient(ordered).max() > 0
    assert (
        0 < mm.gradient(cube, ordering=spherical, structure=1.2).mean() < mm.gradient(cube, ordering=spherical).mean()
    )
