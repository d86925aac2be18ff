import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data
from skimage.morphology import disk

import skcolormorph as cm
from skcolormorph._base import tiles as _stroke_tiles
from skcolormorph._kernels.texture.blur import blur, blur_reach
from skcolormorph.color import convert
from skcolormorph.segmentation._strokes.features import MultiscaleFeatures

IMAGE = data.astronaut()[100:170, 180:260]
ORDERINGS = [None, cm.ReferenceOrdering("mean"), cm.HistogramOrdering(per_image=True), cm.MarginalOrdering()]


def named(features, image):
    values = features.fit_transform([image])[0]
    return dict(zip(features.get_feature_names_out(), np.moveaxis(values, -1, 0), strict=True))


@pytest.mark.parametrize("shape", [(3, 2500), (30, 1), (5, 6, 7)])
@pytest.mark.parametrize("sigma", [0.7, 4])
def test_the_blur_is_scipys(shape, sigma, rng):
    values = rng.random(shape, np.float32)
    expected = ndimage.gaussian_filter(values, sigma, mode="constant", radius=blur_reach(sigma))
    assert_allclose(blur(values, sigma), expected, atol=1e-6)


def test_features_are_what_their_names_say():
    ordering = cm.ReferenceOrdering("orange")
    maps, lab = named(MultiscaleFeatures(ordering, radii=[1, 4]), IMAGE), convert(IMAGE, "lab")
    smooth = [
        ndimage.gaussian_filter(each, 4, mode="constant", radius=10) for each in (lab[..., 1], lab[..., 1] * 0 + 1)
    ]
    assert_allclose(maps["a smoothed 4"], smooth[0] / smooth[1], atol=1e-3)
    assert_allclose(maps["L white top-hat 4"] ** 2, cm.morphology.white_tophat(lab[..., 0], disk(4)), atol=1e-3)
    assert_allclose(maps["weight value"], ordering.weights(IMAGE), atol=1e-3)
    assert_allclose(maps["color gradient 4"] ** 2, cm.morphology.gradient(IMAGE, disk(4), ordering=ordering), atol=1e-3)


def test_directional_features_tell_which_way_a_line_runs():
    image = np.full((30, 40), 200, np.uint8)
    image[15] = 0
    plain, maps = (named(MultiscaleFeatures(radii=[1, 4], directional=each), image) for each in (False, True))
    assert len(maps) == len(plain) + 3 * (4 + 8)
    assert all(np.array_equal(maps[name], plain[name]) for name in plain)
    assert (
        maps["L black top-hat by line 4 direction 4"][15, 20] > 5 > 0.1 > maps["L gradient by line 4 direction 0"].max()
    )
    tophat = cm.morphology.black_tophat(convert(np.dstack([image] * 3), "lab")[..., 0], np.ones((3, 1)))
    assert_allclose(maps["L black top-hat by line 1 direction 2"] ** 2, tophat, atol=1e-3)


@pytest.mark.parametrize("color_space", ["lab", None])
def test_relative_contrasts_change_less_with_the_exposure(color_space):
    changes, bright = {}, 0.3 + IMAGE / 400
    for relative in (False, True):
        features = MultiscaleFeatures(radii=[2], color_space=color_space, relative=relative).fit([bright])
        column = [name.endswith(" gradient 2") for name in features.names_].index(True)
        before, after = (each[..., column].mean() for each in features.transform([bright, 0.6 * bright]))
        changes[relative] = abs(after / before - 1)
    assert changes[True] < changes[False] / 2


def test_a_line_is_elongated_in_any_direction_and_a_spot_is_not():
    image = np.full((60, 90), 200, np.uint8)
    image[range(5, 55), range(5, 55)] = image[5:55, 80] = image[10:13, 50:53] = 0
    elongation = named(MultiscaleFeatures(), image)["L black elongation 8"]
    assert min(elongation[30, 30], elongation[30, 80]) > 5 > 1 > elongation[11, 51]


@pytest.mark.parametrize("ordering", [*ORDERINGS, cm.AlphaTrimmedOrdering(), cm.MarkerOrdering()], ids=repr)
def test_tiles_give_what_the_whole_gives(ordering, monkeypatch):
    features = MultiscaleFeatures(ordering, radii=[1, 2, 4]).fit([IMAGE])
    whole = features.transform([IMAGE])[0]
    monkeypatch.setattr(_stroke_tiles, "TILE_PIXELS", 30**2)
    assert_array_equal(features.transform([IMAGE])[0], whole)
    if isinstance(ordering, cm.MarkerOrdering):
        with pytest.raises(ValueError, match="chunk by chunk"):
            features.transform([da.from_array(IMAGE)])
    else:
        lazy = features.transform([da.from_array(IMAGE, (35, 40, 1))])[0]
        assert lazy.shape == whole.shape
        assert_array_equal(lazy[..., -5:].compute(), whole[..., -5:])


@pytest.mark.parametrize("ordering", ORDERINGS, ids=repr)
@pytest.mark.filterwarnings("error")
def test_a_missing_pixel_is_like_the_outside(ordering):
    masked = np.ma.masked_all(IMAGE.shape, np.uint8)
    masked[10:40, :45] = IMAGE[10:40, :45]
    features = MultiscaleFeatures(ordering, radii=[1, 2, 8]).fit([IMAGE])
    values = features.transform([masked])[0]
    assert_array_equal(values[10:40, :45], features.transform([IMAGE[10:40, :45]])[0])
    assert_array_equal(np.isnan(values), np.broadcast_to(masked.mask[..., :1], values.shape))


def test_an_ordered_image_brings_its_order():
    ordering = cm.ReferenceOrdering("blue")
    features = MultiscaleFeatures(radii=[2])
    expected = MultiscaleFeatures(ordering, radii=[2]).fit_transform([IMAGE])
    assert_array_equal(features.fit_transform([ordering.order(IMAGE)]), expected)
    with pytest.raises(ValueError, match="ordered images"):
        features.transform([IMAGE])


@pytest.mark.parametrize(
    ("image", "planes"),
    [
        (IMAGE / 255, "L a b"),
        (np.dstack([IMAGE, np.full_like(IMAGE[..., 0], 255)]), "L a b"),
        (IMAGE[..., 0], "L"),
        (IMAGE[..., 0] - 300.0, "0"),
        (IMAGE[..., [0, 1, 2, 0]], "mean 0 1 2 3"),
        (np.tile(IMAGE, 3), "PC1 PC2 PC3 PC4 PC5 PC6 PC7 PC8"),
    ],
    ids=["float", "rgba", "gray", "heights", "four bands", "nine bands"],
)
def test_the_channels_are_read_as_what_they_can_be(image, planes):
    maps = named(MultiscaleFeatures(radii=[1]), image)
    assert [name.split()[0] for name in maps if name.endswith("value")] == planes.split()
    assert np.isfinite(list(maps.values())).all()


@pytest.mark.parametrize("options", [{"radii": [10**9]}, {"radii": [2, 1]}, {"radii": 3}, {"color_space": "hsv"}])
def test_bad_parameters_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        MultiscaleFeatures(**options).fit([IMAGE])
