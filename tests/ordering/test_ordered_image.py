import copy
import io
import pickle

import numpy as np
import pytest
from PIL import Image

import skcolormorph as cm
from skcolormorph.morphology import erosion, reconstruction
from tests.oracles import PARTIAL_ORDERS, PSEUDO_ORDERS, TOTAL_ORDERS, fitted, name, picture


@pytest.mark.parametrize("ordering", TOTAL_ORDERS, ids=name)
def test_palette_at_ranks_is_the_image(ordering):
    for image in (picture(), picture(channels=4), picture() / 255):
        ordered = fitted(ordering).order(image)
        np.testing.assert_array_equal(ordered.palette[ordered.ranks], image, strict=True)
        np.testing.assert_array_equal(np.asarray(ordered), image, strict=True)


@pytest.mark.parametrize("ordering", PARTIAL_ORDERS + PSEUDO_ORDERS, ids=name)
def test_ranks_say_why_there_are_none(ordering):
    with pytest.raises(TypeError, match=r"gives no ranks: it .*(separately|not an order)"):
        _ = ordering.order(picture()).ranks


def test_a_gray_image_keeps_its_shape():
    for gray in (picture()[..., 0], picture()[..., :1]):
        ordered = cm.LexicographicOrdering().order(gray)
        assert ordered.shape == gray.shape
        np.testing.assert_array_equal(ordered.palette[ordered.ranks], gray, strict=True)


@pytest.mark.parametrize("change", [lambda r: r + 1, lambda r: r / 2, lambda r: r.astype(int) - 1])
def test_with_ranks_refuses_what_is_not_in_the_palette(change):
    ordered = cm.LexicographicOrdering().order(picture())
    with pytest.raises(ValueError, match="whole numbers from 0 to"):
        ordered.with_ranks(change(ordered.ranks))


@pytest.mark.parametrize("ordering", TOTAL_ORDERS, ids=name)
def test_images_ordered_together_share_a_palette(ordering):
    images = picture(0), picture(1, (4, 5))
    first, second = fitted(ordering).order_together(*images)
    for ordered, image in zip((first, second), images, strict=True):
        np.testing.assert_array_equal(first.palette[ordered.ranks], image)


def test_images_ordered_apart_combine_only_under_one_ordering():
    seed, mask, red = picture(0), picture(1), cm.ReferenceOrdering("red")
    result = reconstruction(red.order(seed), cm.ReferenceOrdering("red").order(mask))
    np.testing.assert_array_equal(result, reconstruction(seed, mask, ordering=red))
    with pytest.raises(ValueError, match="order_together"):
        reconstruction(red.order(seed), cm.ReferenceOrdering("blue").order(mask))


def test_a_user_ordering_needs_one_method():
    class Blueness(cm.Ordering):
        def criteria(self, colors):
            return [colors[:, 2]]

    image = picture()
    np.testing.assert_array_equal(erosion(image, ordering=Blueness())[..., 2], erosion(image[..., 2]))


def test_a_user_ordering_that_returns_one_bare_array_is_told_so():
    class Bare(cm.Ordering):
        def criteria(self, colors):
            return colors[:, 2]

    with pytest.raises(ValueError, match="list of arrays"):
        Bare().order(picture())


@pytest.mark.parametrize("channels", [1, 3, 7])
def test_a_notebook_gets_a_picture(channels):
    image = picture(channels=channels)
    shown = np.asarray(Image.open(io.BytesIO(cm.LexicographicOrdering("auto").order(image)._repr_png_())))
    assert shown.shape[:2] == image.shape[:2]
    if channels == 3:
        np.testing.assert_array_equal(shown, image)


@pytest.mark.parametrize("ordering", [*TOTAL_ORDERS, *PARTIAL_ORDERS, *PSEUDO_ORDERS], ids=name)
def test_a_step_gives_what_order_does_whatever_is_edited_before_it_is_read(ordering):
    ordering = fitted(ordering)
    for image in (picture(), np.ma.masked_array(picture(), picture() % 11 == 0)):
        step = copy.deepcopy(ordering)
        expected, (ordered,) = erosion(ordering.order(image)).to_array(), step.transform([image])
        image[:] = 0
        vars(step).clear()
        for same in (pickle.loads(pickle.dumps(ordered)), ordered):
            np.testing.assert_array_equal(np.ma.filled(erosion(same).to_array(), 7), np.ma.filled(expected, 7))


def test_a_step_ranks_an_image_once_and_only_when_it_is_read():
    calls = []

    class Counting(cm.Ordering):
        def criteria(self, colors):
            calls.append(len(colors))
            return colors.T

    first, _ = Counting().fit_transform([picture(), picture()[:3]])
    assert (first.shape, first.dtype, calls) == (picture().shape, np.uint8, [])
    ranks, n_calls = first.ranks, len(calls)
    assert np.shares_memory(first.ranks, ranks)
    assert len(calls) == n_calls > 0


@pytest.mark.parametrize(
    ("ordering", "image", "message"),
    [
        (cm.QuantizedOrdering(), picture() * 1.0, r"lies in \[0, 1\]"),
        (cm.QuantizedOrdering(), np.zeros((2, 2, 5)), "not 5"),
        (cm.QuantizedOrdering(alpha=0), picture(), "alpha"),
        (cm.ReferenceOrdering("mean"), np.full((2, 2, 3), np.inf), "infinity"),
        (cm.HistogramOrdering(), picture(), "fit"),
    ],
)
def test_a_step_refuses_bad_input_at_once(ordering, image, message):
    with pytest.raises(ValueError, match=message):
        ordering.transform([image])
