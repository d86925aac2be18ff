"""The texture descriptor and classifier on images that are no gray or color pictures."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import transform
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph.feature._textures.band_changes import BAND_CHANGES
from skcolormorph.feature._textures.changes import altered_copies
from skcolormorph.io import load_model, save_model


def patches(rng, n_bands, count=4):
    """Two classes of one spectrum and contrast. In the second, the last band alone has a coarser grain."""
    images, labels = rng.normal(size=(count, 16, 16, n_bands)), np.arange(count) % 2
    coarse = ndimage.gaussian_filter(images[1::2, ..., -1], (0, 1.5, 1.5))
    images[1::2, ..., -1] = coarse / coarse.std()
    return (3000 + 200 * images).astype(np.int16), labels


@pytest.mark.parametrize("n_bands", [1, 2, 4, 13, 40])
def test_every_feature_is_finite_and_has_a_name(rng, n_bands):
    images = [*patches(rng, n_bands)[0], np.zeros((5, 3, n_bands)), -np.ones((1, 1, n_bands))]
    model = cm.ColorTextureDescriptor(alignment=True, color_space=None).fit(images)
    features = model.transform(images)
    assert np.isfinite(features).all()
    assert len(set(model.get_feature_names_out())) == features.shape[1]


def test_the_classifier_sees_the_grain_of_one_band_among_thirteen(rng, tmp_path):
    model = cm.make_texture_classifier().set_params(descriptor__scales=[1]).fit(*patches(rng, 13, 12))
    save_model(model, tmp_path / "model.skops")
    assert load_model(tmp_path / "model.skops").score(*patches(rng, 13, 10)) == 1


def test_a_bands_own_features_are_those_of_scipy(rng):
    image = patches(rng, 5)[0][1]
    model = cm.ColorTextureDescriptor().fit([image])
    found, band = dict(zip(model.get_feature_names_out(), model.transform([image])[0], strict=True)), image[..., 4] / 1
    tophat = ndimage.white_tophat(10 * band / band.std(), footprint=ndimage.generate_binary_structure(2, 1))
    assert found["band 4 mean"] == pytest.approx(band.mean())
    assert found["band 4 white top-hat mean at scale 1"] == pytest.approx(np.log(np.sqrt(tophat).mean() + 0.01), 1e-4)


def test_units_turns_and_missing_margins_change_no_measure_of_texture(rng):
    image = rng.normal(size=(16, 16, 6))
    model = cm.ColorTextureDescriptor(groups=["channels"], scales=[1, 2]).fit([image])
    framed = np.pad(image, [(2, 1), (0, 3), (0, 0)], constant_values=np.nan)
    first, *others = model.transform([image, image * [1, 2, 3, 4, 5, 90] - 7, np.rot90(image), framed])
    assert_allclose(others, [first] * 3, atol=1e-3)


@pytest.mark.parametrize("n_bands", [4, 6])
def test_bands_can_be_ordered_by_nearness_to_one_of_their_pixels(rng, n_bands):
    images = patches(rng, n_bands)[0]
    images[:, :3, :3, 3] = 0  # This is no transparency.
    options, pixel = {"scales": [1, 2], "color_space": None}, images[0, 5, 5]
    ordering = cm.ReferenceOrdering(pixel, color_space=None)
    within = cm.ColorTextureDescriptor(ordering, **options).fit_transform(images)
    assert_array_equal(make_pipeline(ordering, cm.ColorTextureDescriptor(**options)).fit_transform(images), within)
    for groups in (None, ["ordered"]):
        one, other = (cm.ColorTextureDescriptor(groups=groups, reference=each, **options) for each in (pixel, "mean"))
        assert not np.array_equal(one.fit_transform(images), other.fit_transform(images))


def test_images_with_other_bands_than_those_of_training_are_refused(rng):
    bands, color = patches(rng, 13)[0], rng.random((2, 8, 8, 3))
    for trained, given in [(bands, bands[..., :12]), (bands, color), (color, bands)]:
        with pytest.raises(ValueError, match=f"has {given.shape[-1]} channel.*the same bands"):
            cm.ColorTextureDescriptor().fit(trained).transform(given)


def test_three_or_four_bands_get_advice_that_helps(rng):
    images, labels = patches(rng, 4)
    with pytest.raises(ValueError, match="color_space=None"):
        cm.make_texture_classifier().fit(images[..., :3], labels)
    with pytest.warns(UserWarning, match="opacity.*color_space=None"):
        cm.ColorTextureDescriptor().fit(images.astype(np.uint16))
    assert cm.make_texture_classifier(color_space=None).fit(images, labels).score(images, labels) == 1


def test_changes_are_what_scikit_image_and_scipy_make(rng):
    image = rng.random((64, 64, 5))
    enlarged = ndimage.affine_transform(image, [1 / 1.4, 1 / 1.4, 1], [9, 9, 0], order=1)
    assert_allclose(BAND_CHANGES["larger"](image), enlarged)
    assert_allclose(BAND_CHANGES["turned"](image), transform.rotate(image, 30)[9:55, 9:55])


def test_copies_keep_the_type_the_holes_and_the_signal(rng):
    image = np.ma.masked_array(patches(rng, 7)[0][0])
    image[6:10, 6:10] = np.ma.masked
    for number in range(8):
        copy = np.asanyarray(altered_copies([image], number, ["color"])[0])
        assert (copy.dtype, copy.shape[-1], np.ma.is_masked(copy)) == (np.int16, 7, True)
        assert abs(copy.mean() - 3000) < 60
