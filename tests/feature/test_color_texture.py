import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, ndimage, stats
from skimage import data
from skimage.morphology import disk

from skcolormorph import ColorTextureDescriptor
from skcolormorph.color import convert
from skcolormorph.io import imwrite
from tests.oracles import picture, slow_filter

IMAGE = data.immunohistochemistry()[100:124, 200:232]
LAB = dict(zip("Lab", np.moveaxis(convert(IMAGE, "lab"), -1, 0), strict=True))
RESIDUES = {
    "erosion": "inner gradient",
    "dilation": "outer gradient",
    "opening": "white top-hat",
    "closing": "black top-hat",
}


def describe(image, **kwargs):
    descriptor = ColorTextureDescriptor(**kwargs).fit([image])
    return dict(zip(descriptor.get_feature_names_out(), descriptor.transform([image])[0], strict=True))


def assert_features(found, expected, atol=2e-3):
    assert_allclose([found[name] for name in expected], list(expected.values()), atol=atol)


def operators(plane, radius):
    eroded, dilated = slow_filter(plane, disk(radius), min), slow_filter(plane, disk(radius), max)
    results = eroded, dilated, slow_filter(eroded, disk(radius), max), slow_filter(dilated, disk(radius), min)
    return dict(zip(RESIDUES, results, strict=True))


def couplings(maps):
    covariance = np.cov([each.ravel() for each in maps], bias=True) + 1e-4 * np.eye(len(maps))
    spread = np.sqrt(covariance.diagonal())
    return linalg.logm(covariance / np.outer(spread, spread) + 0.01 * np.eye(len(maps)))


@pytest.fixture(scope="module")
def features():
    return describe(IMAGE)


def test_color_statistics_are_scipys(features):
    for channel, plane in LAB.items():
        low, high = np.percentile(plane, [5, 25], method="inverted_cdf")
        expected = {
            "mean": plane.mean(),
            "percentile 5": low,
            "range of percentiles 5 to 25": np.log(high - low + 0.1),
            "skewness": np.arcsinh(stats.skew(plane.ravel())),
            "kurtosis": np.log(stats.kurtosis(plane.ravel(), fisher=False)),
        }
        assert_features(features, {f"{channel} {name}": value for name, value in expected.items()}, atol=0.02)


@pytest.mark.parametrize("scale", [1, 4])
def test_channel_residues_and_their_couplings_are_as_named(features, scale):
    shrunk = {name: plane.reshape(24 // scale, scale, -1, scale).mean(axis=(1, 3)) for name, plane in LAB.items()}
    residues = {
        f"{channel} {RESIDUES[operator]}": np.sqrt(abs(filtered - plane))
        for channel, plane in shrunk.items()
        for operator, filtered in operators(plane, 1).items()
    }
    maps = shrunk | residues
    expected = {f"{name} mean": np.log(each.mean() + 0.01) for name, each in residues.items()}
    expected |= {f"{name} spread": np.log(each.var() + 1e-4) / 2 for name, each in maps.items()}
    for one, row in zip(maps, couplings(maps.values()), strict=True):
        for other, value in zip(maps, row, strict=True):
            name = f"independence of {one}" if one == other else f"coupling of {one} with {other}"
            expected |= {name: value} if f"{name} at scale 1" in features else {}
    assert len(expected) == 12 + 15 + 120
    assert_features(features, {f"{name} at scale {scale}": value for name, value in expected.items()})


@pytest.mark.parametrize(("reference", "alpha"), [("mean", 1), ("blue", 1), ("blue", 40)])
def test_whole_colors_are_ordered_by_nearness_to_the_reference(reference, alpha):
    pixels = convert(IMAGE, "lab").reshape(-1, 3)
    target = pixels.mean(axis=0) if reference == "mean" else convert([0, 0, 255], "lab")
    shells = np.linalg.norm(pixels - target, axis=1) // (alpha * 100 / 255)
    order = np.lexsort([*np.rint(256 * pixels).T[::-1], -shells])
    ranks, palette = order.argsort().reshape(IMAGE.shape[:2]), pixels[order]
    expected = {
        f"color {operator} change of {channel} at scale 1": np.log(change + 0.01)
        for operator, filtered in operators(ranks, 1).items()
        for channel, change in zip(LAB, np.sqrt(abs(palette[filtered] - palette[ranks])).mean(axis=(0, 1)), strict=True)
    }
    assert_features(describe(IMAGE, reference=reference, alpha=alpha), expected)


def test_spectra_compare_successive_disks(features):
    filtered = {radius: operators(LAB["L"], radius) for radius in (1, 2, 3)}
    for radius in (2, 3):
        for operator in RESIDUES:
            step = np.sqrt(abs(filtered[radius][operator] - filtered[radius - 1][operator]))
            name = f"L radius {radius} {operator} spectrum {{}} at scale 1"
            expected = {name.format("mean"): step.mean(), name.format("spread"): step.std()}
            assert_features(features, {name: np.log(value + 0.01) for name, value in expected.items()})


def test_line_features_are_pooled_over_four_directions(features):
    lightness = LAB["L"]
    ahead, behind = (
        np.array([ndimage.shift(lightness, sign * step, order=0, mode="nearest") for step in steps])
        for steps in [np.array([(0, 1), (-1, 1), (-1, 0), (-1, -1)])]
        for sign in (1, -1)
    )
    slopes, bends = np.sqrt(abs(ahead - behind)), 2 * lightness - ahead - behind
    strengths = np.sqrt(abs(bends))
    matrix = couplings([lightness, *slopes, *(np.sign(bends) * strengths), *strengths])
    amounts, turns = np.arcsinh(10 * slopes.mean(axis=(1, 2))), np.arange(4)
    expected = {
        "mean of L slope 1": amounts.mean(),
        "spread of L ridge strength 1": np.log(strengths.std(axis=(1, 2))).mean(),
        "anisotropy of mean of L slope 1": np.hypot(amounts[0] - amounts[2], amounts[1] - amounts[3]),
        "coupling of L with L ridge 1": matrix[0, 5:9].mean(),
        "independence of L slope 1": matrix.diagonal()[1:5].mean(),
        "coupling of L slope 1 with L ridge strength 1 turned 90 deg": matrix[1 + turns, 9 + (turns + 2) % 4].mean(),
    }
    assert_features(features, {f"{name} at scale 1": value for name, value in expected.items()})


def test_alignment_tells_stripes_from_a_grid_and_both_from_noise(rng):
    stripes = np.tile([0, 80, 160, 80], (64, 16))
    images = stripes, np.hstack([stripes[:, :32], stripes.T[:, :32]]), rng.random((64, 64))
    found = [describe(image, alignment=True) for image in images]
    aligned, square = ([each[f"L {kind} overall at scale 1"] for each in found] for kind in ("alignment", "squareness"))
    assert aligned[0] > 0.6 > 0.25 > max(aligned[1:])
    assert min(square[:2]) > 0.6 > 0.25 > square[2]
    assert found[1]["L alignment within 8 at scale 1"] > 0.6


def test_patterns_tell_pits_from_edges():
    pit, edge = np.pad([[0]], 4, constant_values=255), np.repeat([[0] * 5 + [255] * 5], 4, axis=0)
    assert describe(pit)["L share of pits at scale 1"] ** 2 == pytest.approx(1 / 81)
    shares = {"peaks": 0.8, "arcs of 1 lighter neighbors": 0.1, "arcs of 3 lighter neighbors": 0.1, "broken arcs": 0}
    assert_features(describe(edge), {f"L share of {kind} at scale 1": share**0.5 for kind, share in shares.items()})


@pytest.mark.parametrize("image", [IMAGE, picture(shape=(18, 22))], ids=["photograph", "ties"])
def test_flips_and_quarter_turns_change_nothing_where_the_sides_are_even(image):
    rows = ColorTextureDescriptor().fit_transform([image, np.rot90(image), image[::-1], image[:, ::-1]])
    assert_allclose(rows, rows[[0] * 4], atol=1e-4)


def test_storage_and_workers_do_not_change_the_features(tmp_path):
    imwrite(tmp_path / "image.png", IMAGE)
    same = [IMAGE * np.uint16(257), IMAGE / 255, np.dstack([IMAGE, IMAGE[..., 0] | 1]), tmp_path / "image.png"]
    expected = ColorTextureDescriptor().fit_transform([IMAGE] * 4)
    assert_array_equal(ColorTextureDescriptor(n_jobs=2).fit_transform(same), expected)


def test_features_that_grays_lack_are_exactly_equal():
    descriptor, gray = ColorTextureDescriptor(), IMAGE[..., 0]
    rows = descriptor.fit_transform([gray, np.dstack([gray] * 3), data.brick()[:30, :50]])
    assert_array_equal(rows[0], rows[1])
    chromatic = [bool({"a", "b"} & set(name.split())) for name in descriptor.get_feature_names_out()]
    assert_array_equal(rows[0, chromatic], rows[2, chromatic])


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2), (40, 40)])
def test_tiny_flat_and_garish_images_have_finite_features(rng, shape):
    images = [np.zeros(shape), np.ones(shape), rng.integers(0, 2, (*shape, 3)) * 255]
    assert np.isfinite(ColorTextureDescriptor(scales=(1, 2, 64)).fit_transform(images)).all()


def test_every_feature_has_a_name_of_its_own(features):
    assert len(features) == 801


@pytest.mark.parametrize(
    ("image", "parameters", "message"),
    [
        (IMAGE, {"alpha": 0.5}, "at least 1"),
        (IMAGE, {"reference": "reddish"}, "reddish"),
        (IMAGE, {"scales": [0]}, "at least 1"),
        (IMAGE * 1.0, {}, "Rescale it"),
        (np.full((8, 8, 3), 900.0), {}, "color_space=None"),
        (np.ones((4, 8, 8, 3)), {}, "Pass slices"),
        (np.full((8, 8), np.nan), {}, "NaN"),
    ],
)
def test_bad_input_is_refused(image, parameters, message):
    with pytest.raises(ValueError, match=message):
        describe(image, **parameters)
