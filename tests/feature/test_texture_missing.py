"""The color texture descriptor and the histogram describe the valid pixels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data
from skimage.morphology import disk

import skcolormorph as cm
from skcolormorph.color import convert
from skcolormorph.feature._textures.changes import altered_copies
from tests.feature.test_color_texture import IMAGE, RESIDUES, assert_features, describe

DESCRIPTORS = [
    cm.ColorHistogram(),
    cm.ColorTextureDescriptor(alignment=True),
    cm.ColorTextureDescriptor(cm.ReferenceOrdering("mean")),
    cm.ColorTextureDescriptor(cm.HistogramOrdering(), groups=["ordered"]),
    cm.ColorTextureDescriptor(cm.MarkerOrdering(), groups=["ordered"]),
]


def masked(image, valid):
    return np.ma.masked_array(image, np.dstack([~valid] * 3))


def forms(image, valid, rng):
    """The same valid pixels, with other things in the missing ones."""
    junk = np.where(valid[..., None], image, rng.integers(0, 256, image.shape, np.uint8))
    holed = np.where(valid[..., None], image / 255, np.nan)
    return [masked(image, valid), masked(junk, valid), holed, np.dstack([junk, valid * np.uint8(255)])]


@pytest.mark.parametrize("descriptor", DESCRIPTORS, ids=repr)
@pytest.mark.parametrize("share", [0.02, 0.5, 0.95])
def test_what_missing_pixels_hold_and_how_they_are_marked_do_not_matter(descriptor, share, rng):
    rows = [descriptor.fit_transform([each])[0] for each in forms(IMAGE, rng.random((24, 32)) < share, rng)]
    assert np.isfinite(rows).all()
    assert_array_equal(rows, [rows[0]] * 4)


@pytest.mark.parametrize("descriptor", DESCRIPTORS[:4], ids=repr)
def test_a_missing_margin_is_like_the_outside(descriptor, rng):
    valid = np.pad(np.ones((15, 21), bool), [(2, 7), (11, 0)])
    for image in forms(IMAGE, valid, rng):
        assert_array_equal(descriptor.fit_transform([image]), descriptor.fit_transform([IMAGE[2:17, 11:]]))


def test_missing_pixels_are_in_no_window_and_no_mean(rng):
    valid = rng.random((24, 32)) < 0.7
    lightness = np.where(valid, convert(IMAGE, "lab")[..., 0], np.nan)
    found = describe(masked(IMAGE, valid))
    assert found["L mean"] == pytest.approx(np.nanmean(lightness))
    blocks = np.ma.masked_invalid(lightness).reshape(12, 2, 16, 2).mean(axis=(1, 3)).filled(np.nan)
    for scale, plane in {1: lightness, 2: blocks}.items():
        for operator, residue in RESIDUES.items():
            filtered = getattr(cm.morphology, operator)(plane, disk(1))
            expected = np.log(np.nanmean(np.sqrt(abs(filtered - plane))) + 0.01)
            assert_features(found, {f"L {residue} mean at scale {scale}": expected})


def test_the_histogram_counts_the_valid_pixels(rng):
    valid, histogram = rng.random((24, 32)) < 0.5, cm.ColorHistogram()
    assert_allclose(*histogram.fit_transform([masked(IMAGE, valid), IMAGE[valid][None]]))


def test_a_texture_with_holes_is_nearer_to_itself_than_another_part_of_it_is(rng):
    whole, other = (np.dstack([data.gravel()[top : top + 96, :96]] * 3) for top in (0, 300))
    valid = np.hypot(*np.indices((96, 96)) % 48 - 24) > 9
    rows = DESCRIPTORS[1].fit_transform([whole, masked(whole, valid), other])
    assert np.linalg.norm(rows[1] - rows[0]) < np.linalg.norm(rows[2] - rows[0])


def test_altered_copies_keep_their_holes_and_ignore_what_is_in_them(rng):
    images = forms(IMAGE, np.hypot(*np.indices((24, 32)) - 12) > 4, rng)
    for number in range(6):
        copies = altered_copies(images, number)
        assert np.ma.is_masked(np.asanyarray(copies[0]))
        rows = DESCRIPTORS[1].fit_transform(copies)
        assert_array_equal(rows, rows[[0] * 4])


@pytest.mark.parametrize("descriptor", DESCRIPTORS[:3], ids=repr)
def test_an_image_without_a_valid_pixel_is_refused(descriptor):
    with pytest.raises(ValueError, match="Every pixel"):
        descriptor.fit([IMAGE]).transform([np.zeros((8, 8, 4), np.uint8)])
