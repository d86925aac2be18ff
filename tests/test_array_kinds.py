"""Every operator and estimator gives the same valid pixels for every kind of array, alone and in a batch.

They are found by walking the package, so a new one is held to this unasked.
"""

import contextlib
import inspect
import pickle

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import skcolormorph as cm
from skcolormorph import circular, labels, morphology, segmentation
from skcolormorph._base import Descriptor, Pixels, result_kind
from skcolormorph._base.chunks import NotInMemoryError
from tests.estimators import ESTIMATORS, IMAGES, STEPS, example

pytestmark = pytest.mark.filterwarnings("ignore:The detector flags", "ignore:.*too few to set the threshold")

VALID = np.random.default_rng(0).random(IMAGES.shape[1:3]) > 0.1
VALID[10:19, :13] = False
NODATA = -7.0
PICTURE = IMAGES[0] / 255
ANGLES = circular.hue(PICTURE, min_chroma=0) * 9 % (2 * np.pi)


def masked(image):
    gaps = np.broadcast_to(~VALID.reshape(VALID.shape + (1,) * (image.ndim - 2)), image.shape)
    return np.ma.masked_array(image, gaps.copy())


def labeled(image, *dims, lazy=False):
    """A DataArray with a nodata value, its dims in that order."""
    array = xr.DataArray(masked(image).filled(NODATA), dims=("y", "x", "band")[: image.ndim], attrs={"nodata": NODATA})
    array = array.transpose(*dims, missing_dims="ignore")
    return array.chunk(y=23, x=30) if lazy else array


KINDS = {
    "NaN": lambda image: masked(image).filled(np.nan),
    "Fortran order": lambda image: np.asfortranarray(masked(image).filled(np.nan)),
    "y-x-band": lambda image: labeled(image, "y", "x", "band"),
    "band-y-x": lambda image: labeled(image, "band", "y", "x"),
    "y-band-x": lambda image: labeled(image, "y", "band", "x"),
    "dask": lambda image: da.from_array(masked(image), chunks=23),
    "lazy band-y-x": lambda image: labeled(image, "band", "y", "x", lazy=True),
}


def values(result):
    """Any result as a float array, with its channels last."""
    if isinstance(result, tuple):
        return np.stack([values(each) for each in result], axis=-1)
    if isinstance(result, segmentation.Hierarchy):
        return values((result.saliency, result.cut(5)))
    if isinstance(result, cm.OrderedImage):
        result = morphology.erosion(result)
    if isinstance(result, xr.DataArray):
        result = result.transpose("y", "x", ...)
    return np.asarray(result, float).squeeze()


def assert_same_where(valid, result, expected):
    result, expected = values(result), values(expected)
    where = valid if expected.shape[:2] == valid.shape else ...
    assert result.shape == expected.shape
    assert_allclose(result[where], expected[where], atol=1e-6)


# Functions.

FUNCTIONS = [
    getattr(module, name)
    for module in (morphology, labels, circular, segmentation)
    for name in module.__all__
    if name.islower() and name != "measure_objects"  # That gives a table.
]
SETTINGS = {
    "length": 3,
    "min_size": 5,
    "alpha": 8,
    "sizes": [2],
    "attribute": "elongation",
    "threshold": 2,
    "omegas": [1],
}
SECOND_IMAGES = {"seed", "marker", "filtered", "weights", "b", "hue", "strength"}


def name_of(function):
    return f"{function.__module__.split('.')[1]}.{function.__name__}"


def input_for(function):
    if function is segmentation.detect_objects:
        return PICTURE[..., 0] ** 3
    if function is segmentation.split_objects:
        return (PICTURE[..., 0] > 0.8).astype(float)
    if function.__module__.startswith("skcolormorph.labels"):
        return np.round(PICTURE * 2) / 2
    return ANGLES if {"angles", "a"} & inspect.signature(function).parameters.keys() else PICTURE


def call(function, image, kind, second_kind=None, **options):
    """The function of the image as that kind of array. A second image is the first upside down."""
    parameters = inspect.signature(function).parameters
    first = next(name for name in ("probability", "image", "angles", "a", "mask") if name in parameters)
    arguments = {first: kind(image)} | {name: SETTINGS[name] for name in SETTINGS.keys() & parameters}
    for name in SECOND_IMAGES & parameters.keys():
        second = PICTURE[::-1, :, 1] if name in ("hue", "strength") else image[::-1]
        arguments[name] = (second_kind or kind)(second / 7 if name == "weights" else second)
    return function(**arguments, **options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_function_gives_the_same_valid_pixels_for_every_kind_of_array(function, kind):
    image = input_for(function)
    try:
        result = call(function, image, KINDS[kind])
    except NotInMemoryError:
        assert kind in ("dask", "lazy band-y-x")
    else:
        assert_same_where(VALID, result, call(function, image, masked))


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_second_array_is_aligned_by_its_dims_and_coordinates(function):
    def placed(image):
        array = xr.DataArray(image, {"y": np.arange(48) / 10, "x": np.arange(48)}, ("y", "x", "band")[: image.ndim])
        return array.transpose(..., "y", "x")

    def shuffled(image):
        return placed(image).transpose("x", ..., "y")[::-1, ..., ::-1]

    image, names = input_for(function), inspect.signature(function).parameters
    maps = {"mask": PICTURE[..., 1] > 0.3, "markers": np.pad([[1, 0, 0, 2]], [(3, 44), (20, 24)])}
    maps = {name: maps[name] for name in maps.keys() & names if names[name].default is None}

    def run(kind):
        return call(function, image, placed, kind, **{name: kind(each) for name, each in maps.items()})

    assert_array_equal(values(run(shuffled)), values(run(placed)))


@pytest.mark.parametrize(
    "function", [each for each in FUNCTIONS if each is not circular.dominant_orientation], ids=name_of
)
def test_a_rim_of_missing_pixels_is_like_the_outside(function):
    def rimmed(image):
        return np.pad(image, [(3, 2), (1, 4), (0, 0)][: image.ndim], constant_values=np.nan)

    image = input_for(function)
    expected, result = values(call(function, image, np.asarray)), values(call(function, image, rimmed))
    assert_allclose(result[3:-2, 1:-4] if result.ndim else result, expected, atol=1e-6)


@pytest.mark.parametrize("function", [each for each in FUNCTIONS if input_for(each) is PICTURE], ids=name_of)
def test_integers_that_floats_would_round_are_exact_or_refused(function):
    gray = IMAGES[0, ..., 1].astype(np.int64)
    try:
        result = call(function, gray + 2**60, np.asarray)
    except ValueError:
        return
    is_image = getattr(result, "dtype", None) == np.int64 and result.min() >= 2**59
    assert_array_equal(values(result - 2**60 if is_image else result), values(call(function, gray, np.asarray)))


@pytest.mark.parametrize("function", FUNCTIONS, ids=name_of)
def test_a_lazy_result_has_the_chunks_and_the_place_of_its_image(function):
    def scene(image):
        array = labeled(image, "y", "x", "band").chunk(y=23, x=47).assign_coords(crs=0)
        array.encoding = {"grid_mapping": "crs"}
        return array

    with contextlib.suppress(NotInMemoryError):
        result = call(function, input_for(function), scene)
        if isinstance(result, xr.DataArray):
            assert (result.chunks[:2], result.encoding) == (((23, 23, 2), (47, 1)), {"grid_mapping": "crs"})


def sprites(images):
    """Two versions of the images with alpha, which differ only in the colors that it hides."""
    alpha = np.broadcast_to(VALID[..., None], (*images.shape[:-1], 1)) * images.max()
    return [
        np.concatenate([np.where(alpha, images, hidden), alpha], axis=-1) for hidden in (0 * images, images[..., ::-1])
    ]


def visible(result):
    """The values, but for any color that the result's own alpha hides."""
    result = values(result)
    return result * (result[..., 3:] > 0) if result.ndim == 3 and result.shape[-1] == 4 else result


@pytest.mark.parametrize("function", [each for each in FUNCTIONS if input_for(each).ndim == 3], ids=name_of)
def test_a_hidden_color_changes_no_result_of_a_function(function):
    image = input_for(function)
    one, other = (visible(call(function, each, np.asarray)) for each in sprites(image / image.max()))
    assert_allclose(one, other, atol=1e-6)


@pytest.mark.parametrize(
    "cls", [cls for cls in ESTIMATORS if issubclass(cls, cm.Ordering) and cls is not cm.MarginalOrdering]
)
@pytest.mark.parametrize("function", [morphology.closing, morphology.gradient, morphology.occo], ids=name_of)
def test_a_hidden_color_changes_no_result_under_any_ordering(cls, function):
    ordering, X, y = example(cls)
    one, other = (visible(function(each[0], ordering=ordering.fit(each, y))) for each in sprites(X))
    assert_array_equal(one, other)


# Estimators.


def answers(model, X):
    return model.transform(X) if hasattr(model, "transform") else model.predict(X)


def stacked(images, *dims):
    return xr.concat([labeled(image, "y", "x", "band") for image in images], "time").transpose(*dims)


BATCHES = {f"list of {name}": lambda images, kind=kind: list(map(kind, images)) for name, kind in KINDS.items()} | {
    "masked array": lambda images: np.ma.stack(list(map(masked, images))),
    "dask array": lambda images: da.from_array(np.ma.stack(list(map(masked, images))), chunks=23),
    "time-band-y-x": lambda images: stacked(images, "time", "band", "y", "x"),
    "y-x-band-time": lambda images: stacked(images, "y", "x", "band", "time").chunk(y=23),
}


@pytest.fixture(scope="module", params=ESTIMATORS, ids=lambda cls: cls.__name__)
def case(request):
    """An estimator, float images and targets to fit it on, and its answers for those images as masked arrays."""
    model, X, y = example(request.param)
    X, y = np.nan_to_num(X[:2] / 255 if X.dtype == np.uint8 else X[:2]), y[:2]
    images = list(map(masked, X))
    return model, X, y, answers(clone(model).fit(images, y), images)


@pytest.mark.parametrize("kind", BATCHES)
def test_an_estimator_gives_the_same_valid_pixels_for_every_kind_of_batch(case, kind):
    model, X, y, expected = case
    batch = BATCHES[kind](X)
    try:
        results = answers(clone(model).fit(batch, y), batch)
    except NotInMemoryError:
        assert kind in ("list of dask", "list of lazy band-y-x")
        return
    results = results.transpose("time", ...) if isinstance(results, xr.DataArray) else results
    for result, wanted in zip(results, expected, strict=True):
        assert_same_where(VALID, result, wanted)


def test_a_hidden_color_changes_no_answer_of_an_estimator(case):
    model, X, y, _ = case
    if X.shape[-1] == 3 and not isinstance(model, cm.MarginalOrdering):  # That is blind to alpha by definition.
        ones, others = (answers(clone(model).fit(each, y), each) for each in sprites(X / X.max()))
        for one, other in zip(ones, others, strict=True):
            assert_allclose(visible(one), visible(other), atol=1e-6)


@pytest.mark.parametrize("stack", [np.stack, np.ma.stack], ids=["array", "masked"])
@pytest.mark.parametrize("cls", STEPS)
def test_any_result_feeds_the_next_step_as_a_list_or_as_an_array(cls, stack):
    step, X, y = example(cls)
    results = step.fit(X, y).transform(stack(list(X)))
    following = cm.Opening() if isinstance(step, cm.Ordering) else cm.Opening(ordering=cm.MarginalOrdering(None))
    expected = following.fit_transform(following.fit_transform(step.transform(list(X))))
    for batch in (results, pickle.loads(pickle.dumps(results))):  # A Pipeline's cache pickles it.
        again = following.fit_transform(following.fit_transform(batch))
        assert_array_equal(list(map(values, again)), list(map(values, expected)))


@pytest.mark.parametrize("stack", [list, np.stack], ids=["list", "array"])
@pytest.mark.parametrize("step", [cm.Watershed(4), cm.QuasiFlatZones(9), cm.RegionHierarchy(4)], ids=repr)
def test_the_labels_of_volumes_feed_the_next_step(step, stack):
    regions = step.fit_transform(stack([IMAGES, IMAGES[::-1]]))
    expected = [labels.majority(np.asarray(each), channel_axis=None) for each in regions]
    assert_array_equal(np.squeeze(cm.Majority().fit_transform(regions)), expected)


def test_colors_made_of_maps_are_read_as_colors():
    maps = cm.BoundaryDetector().fit_transform(IMAGES[:3])
    for picture in (np.moveaxis(maps, 0, -1), np.stack(list(maps), axis=-1), maps[0][..., None] * np.ones(3)):
        assert_array_equal(cm.Erosion().fit_transform([picture])[0], morphology.erosion(np.asarray(picture)))
    assert type(maps.max()) is np.float64


@pytest.mark.parametrize("cls", [cls for cls in STEPS if not issubclass(cls, cm.Ordering | Descriptor)])
def test_a_step_gives_the_kind_of_result_that_it_declares(cls):
    step, X, y = example(cls)
    result, kind = step.fit(X, y).transform(X), result_kind(step)
    if kind == "colors":
        assert (result.shape, result.dtype) == (X.shape, X.dtype)
    else:
        assert result.dtype.kind in {"map": "fb", "labels": "iu", "angles": "f"}[kind]


@pytest.mark.parametrize("cls", [cls for cls in STEPS if result_kind(cls()) == "colors"])
def test_no_valid_result_becomes_nodata(cls):
    step, X, y = example(cls)
    for nodata in (0, 255, 128):
        batch = [xr.DataArray(image, dims=("y", "x", "band"), attrs={"_FillValue": nodata}) for image in X]
        before, after = (Pixels.read(each[0]).valid_map for each in (batch, step.fit(batch, y).transform(batch)))
        assert after[before].all()
