import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import disk, reconstruction
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph import MorphologicalProfile
from tests.oracles import name, picture, slow_filter

RADII = (1, 3)


def slow_profile(plane):
    """The plane, its openings and its closings, on a last axis."""
    filtered = [
        slow_filter(slow_filter(plane, disk(radius), first), disk(radius), second)
        for first, second in ((min, max), (max, min))
        for radius in RADII
    ]
    return np.stack([plane, *filtered], axis=-1)


def band_by_band(cube):
    return np.stack([slow_profile(band) for band in np.moveaxis(cube, -1, 0)], axis=-1).reshape(*cube.shape[:2], -1)


@pytest.mark.parametrize("ordering", [None, cm.ReferenceOrdering("red")], ids=name)
def test_the_profile_of_a_color_image_is_made_of_its_own_colors(ordering):
    ordered = (ordering or cm.LexicographicOrdering()).order(picture())
    expected = ordered.palette[slow_profile(ordered.ranks)].reshape(9, 11, -1) / 255
    assert_allclose(MorphologicalProfile(ordering, radii=RADII).fit_transform([picture()])[0], expected)
    assert_allclose(MorphologicalProfile(radii=RADII).fit_transform([ordered])[0], expected)


@pytest.mark.parametrize("bands", [1, 2, 6])
def test_other_bands_are_filtered_one_by_one_in_their_own_units(rng, bands):
    cube = rng.normal(0, 1000, (9, 11, bands))
    assert_array_equal(MorphologicalProfile(radii=RADII).fit_transform([cube])[0], band_by_band(cube))


def test_many_bands_are_reduced_to_the_principal_components_of_all_images(rng):
    cubes = [rng.normal(size=(rows, 6, 8)) * np.arange(1, 9) + 1e4 + rows for rows in (5, 9)]
    pca = PCA(3, svd_solver="full").fit(np.vstack(cubes).reshape(-1, 8))
    profile = MorphologicalProfile(radii=RADII, n_components=3).fit(cubes)
    expected = band_by_band(pca.transform(cubes[0].reshape(-1, 8)).reshape(5, 6, 3))
    assert_allclose(profile.transform(cubes)[0], expected, atol=1e-8)


def test_a_learned_ordering_is_fitted_on_the_components(rng):
    cube, ordering = rng.normal(0, 50, (9, 11, 8)), cm.ProjectionOrdering(color_space=None)
    (found,) = MorphologicalProfile(ordering, radii=RADII, n_components=3).fit_transform([cube])
    assert_array_equal(MorphologicalProfile(ordering, radii=RADII).fit_transform([found[..., :3]])[0], found)


def test_reconstruction_is_scikit_images():
    gray, cross = picture()[..., 0], disk(1)
    profile = MorphologicalProfile(radii=[2], by_reconstruction=True)
    opened = reconstruction(slow_filter(gray, disk(2), min), gray, "dilation", cross)
    closed = reconstruction(slow_filter(gray, disk(2), max), gray, "erosion", cross)
    assert_array_equal(profile.fit_transform([gray])[0], np.dstack([gray, opened, closed]))
    assert profile.get_feature_names_out()[-1] == "0 closing by reconstruction radius 2"


def test_names_follow_the_last_axis_through_a_pipeline():
    model = make_pipeline(cm.LexicographicOrdering(), MorphologicalProfile(radii=RADII))
    (profile,), names = model.fit_transform([picture()]), model.get_feature_names_out().tolist()
    assert len(names) == profile.shape[-1]
    closed = cm.morphology.closing(picture(), disk(1))
    assert_allclose(profile[..., names.index("G closing radius 1")], closed[..., 1] / 255)


def test_another_number_of_bands_is_refused():
    with pytest.raises(ValueError, match="fitted on 3 channel"):
        MorphologicalProfile().fit([picture()]).transform([picture(channels=5)])


@pytest.mark.parametrize("parameters", [{"radii": []}, {"shape": "star"}, {"n_components": 0}])
def test_bad_parameters_are_refused(parameters):
    with pytest.raises(ValueError, match=next(iter(parameters))):
        MorphologicalProfile(**parameters).fit([picture()])


@pytest.mark.parametrize("n_components", [3, 5])
@pytest.mark.parametrize("options", [{}, {"color_space": None}, {"color_space": None, "alpha": 1}])
def test_one_of_the_cubes_own_pixels_can_be_the_reference(rng, n_components, options):
    cube = rng.integers(1000, 9000, (9, 11, 30), np.uint16)
    ordering = cm.ReferenceOrdering(cube[4, 5], **options)
    model = MorphologicalProfile(ordering, radii=[1], n_components=n_components).fit([cube])
    distances = model.ordering_.weights(model.transform([cube])[0][..., :n_components])
    assert distances[4, 5] == pytest.approx(0, abs=1e-6)
    assert_array_equal(ordering.reference, cube[4, 5])


def test_its_pixels_can_be_a_selective_target_too(rng):
    cube = rng.normal(100, 1, (9, 11, 30))
    cube[2, 2] += 50
    cube[6, 6, :15] += 90
    model = MorphologicalProfile(cm.SelectiveOrdering([cube[2, 2], cube[6, 6]]), radii=[1], n_components=3).fit([cube])
    selected = model.ordering_.select(model.transform([cube])[0][..., :3])
    assert np.argwhere(selected).tolist() == [[2, 2], [6, 6]]
