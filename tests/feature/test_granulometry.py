import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import diamond, disk
from sklearn.frozen import FrozenEstimator

import skcolormorph as cm
from skcolormorph import Granulometry
from tests.oracles import ORDERINGS, fitted, name, picture, slow_filter

FOOTPRINTS = {"disk": disk, "diamond": diamond, "square": lambda radius: np.ones((2 * radius + 1,) * 2)}


def describe(image, *args, **kwargs):
    return Granulometry(*args, **kwargs).fit_transform([image])[0]


@pytest.mark.parametrize("shape", FOOTPRINTS)
@pytest.mark.parametrize("ordering", [cm.ReferenceOrdering("red"), cm.MarkerOrdering()], ids=name)
def test_spectra_are_the_volumes_between_successive_openings_and_closings(ordering, shape):
    image, radii = picture(shape=(5, 8)), (1, 3, 6)  # The last reaches beyond the image.
    ordered, spectra = ordering.order(image), []
    for first, second, sign in ((min, max, -1), (max, min, 1)):
        masks = map(FOOTPRINTS[shape], radii)
        ranks = [ordered.ranks, *(slow_filter(slow_filter(ordered.ranks, mask, first), mask, second) for mask in masks)]
        spectra.append(sign * np.diff(ordered.palette[np.array(ranks)].sum(axis=(1, 2), dtype=int), axis=0))
    expected = np.vstack(spectra).T
    assert_allclose(
        describe(image, ordering, radii=radii, shape=shape, normalize=False), expected.ravel() / 255, atol=1e-9
    )
    shares = expected / image.sum(axis=(0, 1))[:, None]
    assert_allclose(describe(image, ordering, radii=radii, shape=shape), shares.ravel(), atol=1e-9)


@pytest.mark.parametrize("ordering", ORDERINGS, ids=name)
def test_a_speck_falls_to_the_opening_or_the_closing_under_every_ordering(ordering):
    image = np.pad(np.uint8([[[255, 255, 255]]]), [(4, 4), (4, 4), (0, 0)])
    spectra = describe(image, FrozenEstimator(fitted(ordering)), radii=[1, 2], normalize=False).reshape(3, 2, 2)
    assert_allclose(spectra[:, 0] - spectra[:, 1], [[1, 0]] * 3, atol=1e-9)


@pytest.mark.parametrize("shape", ["diamond", "square"])
def test_gray_spectra_by_nested_shapes_are_never_negative(rng, shape):
    assert describe(rng.integers(0, 256, (30, 40)), shape=shape).min() >= 0


def test_the_peak_is_named_by_the_size_and_color_of_the_grains():
    grains = np.tile(np.pad(disk(3), 8), (2, 2))[..., None]
    image = np.where(grains, np.uint8([255, 0, 0]), np.uint8([0, 255, 0]))
    granulometry = Granulometry(cm.ReferenceOrdering("red"), radii=[3, 4, 5], normalize=False).fit([image])
    names, spectra = granulometry.get_feature_names_out(), granulometry.transform([image])[0]
    assert (names[spectra.argmax()], spectra.max()) == ("R opening radius 4", grains.sum())
    assert (names[spectra.argmin()], spectra.min()) == ("G opening radius 4", -int(grains.sum()))


def test_a_volume_is_sieved_by_cubes():
    cube = np.pad(np.ones((3, 3, 3)), 5)[..., None]
    assert_array_equal(describe(cube, radii=[1, 2], shape="square"), [0, 1, 0, 0])


def test_a_black_image_has_empty_spectra():
    assert_array_equal(describe(np.zeros((4, 4, 3), np.uint8)), 0)


@pytest.mark.parametrize(
    ("parameters", "message"), [({"radii": [2, 2]}, "each value once"), ({"shape": "disc"}, "Did you mean 'disk'")]
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        describe(picture(), **parameters)
