"""The amount of a stain, by color deconvolution."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from skimage import color, data

from skcolormorph import StainOrdering

TISSUE = data.immunohistochemistry()[::16, ::16]


@pytest.mark.parametrize(("number", "stain"), [(0, "hematoxylin"), (1, "eosin"), (2, "DAB")])
def test_the_known_stains_agree_with_scikit_image(number, stain):
    scale = 6 * np.linalg.norm(
        color.rgb_from_hed[number]
    )  # It divides by log(1e-6), and leaves its vectors as printed.
    expected = scale * color.rgb2hed(TISSUE)[..., number]
    assert_allclose(StainOrdering(stain).weights(TISSUE).clip(0), expected, atol=1e-9)


@pytest.mark.parametrize(
    "ordering",
    [
        StainOrdering(1, stains=["eosin", (8, 4, 1)]),
        StainOrdering("Alcian", stains={"pink": (0.07, 0.99, 0.11), "alcian": (0.8, 0.4, 0.1)}),
    ],
)
def test_the_amount_of_an_own_stain_is_found_under_another(ordering):
    amounts, vectors = (
        np.random.default_rng(0).random((1, 50, 2)),
        np.array([[0.07, 0.99, 0.11], [8 / 9, 4 / 9, 1 / 9]]),
    )
    assert_allclose(ordering.weights(10 ** -(amounts @ vectors)), amounts[..., 1], atol=1e-3)


@pytest.mark.parametrize(
    ("ordering", "message"),
    [
        (StainOrdering("haematoxylin"), "Did you mean 'hematoxylin'"),
        (StainOrdering(stains=[(1, 2, 3)]), "Give its index"),
        (StainOrdering(0, stains=[(1, 2, 3), (2, 4, 6)]), "cannot be told apart"),
        (StainOrdering(0, stains=[(1, 2)]), "three optical densities"),
        (StainOrdering(3), "at most 2"),
    ],
)
def test_stains_that_make_no_sense_are_refused(ordering, message):
    with pytest.raises(ValueError, match=message):
        ordering.fit([TISSUE])
