"""`apply` with several operators, with masks, and with label maps for results."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data
from skimage.morphology import ball, disk
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph import morphology
from skcolormorph.io import imread, read_labels

PHOTO = data.astronaut()[100:148, 180:244]
HOLES = np.zeros(PHOTO.shape[:2], bool)
HOLES[10:14, 5:50] = True


@pytest.fixture(autouse=True)
def photo(run, put):
    put("in.png", PHOTO)


@pytest.mark.parametrize(
    "stages",
    [
        ["opening -f disk:2", "closing -f square:5 --ordering reference --reference red", "median"],
        ["circular-median -f square:5", "erosion --ordering alpha-modulus --alpha=5"],
        ["erosion", "circular-median"],
        ["gradient", "closing -f disk:2"],
        ["boundary-detector", "dilation"],
        ["quasi-flat-zones --alpha 8", "sieve --min-size 9"],
    ],
    ids=" ".join,
)
def test_a_chain_gives_what_its_commands_give_in_turn(run, stages):
    run(f"apply {' --then '.join(stages)} in.png chain.npy")
    source = "in.png"
    for number, stage in enumerate(stages):
        run(f"apply {stage} {source} {number}.npy")
        source = f"{number}.npy"
    assert_array_equal(np.load("chain.npy"), np.load(source), strict=True)


def test_the_commands_own_options_may_follow_any_operator(run):
    run("apply gradient in.png out/ --then=closing --white 51 -f disk:2 --format bmp -j1")
    expected = morphology.closing(morphology.gradient(PHOTO), disk(2))
    assert np.abs(imread("out/in.bmp") - np.minimum(5 * expected, 255)).max() < 0.51


def test_a_later_operator_learns_from_the_earlier_ones_results(run, put):
    example = put("example.png", data.coffee()[:50, :50])
    run("apply median in.png out.png -f disk:3 --then erosion --ordering histogram --train example.png")
    steps = make_pipeline(cm.Median(disk(3)), cm.Erosion(ordering=cm.HistogramOrdering())).fit([example])
    assert_array_equal(imread("out.png"), steps.transform([PHOTO])[0])


def test_the_map_of_a_volume_goes_on_as_a_volume(run):
    tifffile.imwrite("in.tif", volume := PHOTO[..., 0].reshape(6, 16, 32), imagej=True, metadata={"axes": "ZYX"})
    run("apply gradient in.tif out.tif -f ball:1 --then dilation -f ball:1")
    edges = morphology.gradient(volume, ball(1), channel_axis=None)
    assert_array_equal(tifffile.imread("out.tif"), morphology.dilation(edges, ball(1), channel_axis=None).astype("f4"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--then", "name of an operator"),
        ("--then closng", "'closing'"),
        ("--then closing --nonsense", "--nonsense"),
        ("--then closing --min-size 3", "no option of closing"),
        ("--then closing -f", "requires an argument"),
        ("--then fill-missing --masks in.png", "first operator"),
        ("--masks holes.png", "learns from --masks"),
    ],
)
def test_a_wrong_request_is_explained(run, put, options, message):
    put("holes.png", HOLES)
    assert message in run(f"apply opening in.png out.png {options}", 2).stderr


def test_a_later_operators_file_is_not_replaced(run, put):
    put("shape.png", HOLES[9:12, 4:7])
    assert "replace the input" in run("apply opening in.png shape.png --then closing -f shape.png", 2).stderr


@pytest.mark.parametrize("mask", [HOLES, HOLES[..., None] * np.uint8([255, 0, 0, 255])])
def test_fill_missing_fills_what_its_mask_has_painted(run, put, mask):
    put("masks/in.png", mask)
    run("apply fill-missing in.png out.png --masks masks")
    assert_array_equal(imread("out.png"), morphology.fill_missing(PHOTO, mask=~HOLES))


@pytest.mark.parametrize(("mask", "message"), [(HOLES[1:], "64 x 47"), (HOLES | True, "no pixel to fill from")])
def test_a_mask_that_cannot_be_filled_is_named(run, put, mask, message):
    put("mask.png", mask)
    assert message in run("apply fill-missing in.png out.png --masks mask.png", 1).stderr


def test_a_mask_painted_on_white_is_not_all_foreground(run, put):
    put("mask.png", np.where(HOLES[..., None], np.uint8([255, 0, 0]), 255))
    assert "no black" in run("apply defect-detector in.png out.png --masks mask.png", 1).stderr


def test_the_odd_training_image_is_named(run, put):
    for name, image in {"a": PHOTO[..., 0], "b": PHOTO, "c": PHOTO}.items():
        put(f"good/{name}.png", image)
    assert "a.png' has 1 channel" in run("apply opening in.png out.png --ordering histogram --train good", 1).stderr


@pytest.mark.parametrize("line", ["quasi-flat-zones in.png --alpha 30", "majority classes.npy"])
def test_a_label_png_is_in_color_and_reads_as_its_numbers(run, put, line):
    put("classes.npy", PHOTO[..., 0] // 90)
    for suffix in ("png", "npy"):
        assert not run(f"apply {line} out.{suffix}").stderr
    numbers, picture = np.load("out.npy"), Image.open("out.png")
    for found in (imread("out.png"), read_labels("out.png"), np.asarray(picture)):
        assert_array_equal(found, numbers)
    assert np.asarray(picture.convert("RGB")).max(axis=-1)[numbers > 0].min() > 100
    assert "compressed with loss" in run(f"apply {line} out.jpg").stderr


def test_a_mask_of_black_and_white_stays_gray(run, put):
    put("mask.png", HOLES)
    run("apply majority mask.png out.png")
    assert Image.open("out.png").mode == "L"


def test_filling_nothing_is_warned_of(run, put):
    put("black.png", np.dstack([np.zeros_like(PHOTO), HOLES * np.uint8(255)]))
    put("holes.png", HOLES)
    assert "black is no paint" in run("apply fill-missing in.png out.png --masks black.png").stderr
    assert "no missing pixel" in run("apply fill-missing in.png out.png").stderr
    assert not run("apply fill-missing in.png out.png --masks holes.png").stderr


def test_one_mask_does_not_serve_a_folder(run, put):
    for name in ("many/a.png", "many/b.png", "holes.png"):
        put(name, HOLES)
    assert "folder of masks" in run("apply fill-missing many out --masks holes.png", 1).stderr


def test_class_numbers_in_a_webp_file_are_warned_of(run, put):
    put("classes.png", HOLES * np.uint8(90) + np.uint8(30))
    assert "other class numbers" in run("apply majority classes.png out.webp").stderr
    assert not run("apply majority in.png out.webp").stderr
