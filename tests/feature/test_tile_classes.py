import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.neighbors import KNeighborsClassifier

from skcolormorph import Opening, PixelClassifier, make_texture_classifier
from skcolormorph.feature import classify_tiles


class MeanColor(ClassifierMixin, BaseEstimator):
    """Each channel is a class, whose probability is its mean."""

    def fit(self, X=None, y=None):
        self.classes_ = np.arange(3)
        return self

    def predict_proba(self, X):
        return np.array([np.ma.mean(image[..., :3], axis=(0, 1)) for image in X])


MODEL = MeanColor().fit()


@pytest.mark.parametrize(("tile", "overlap"), [((8, 6), 0.5), ((7, 9), 0.8), ((5, 5), 0), ((99, 1), 0.3)])
@pytest.mark.parametrize("lazy", [False, True])
def test_a_pixel_has_the_most_votes_of_the_tiles_that_hold_it(rng, tile, overlap, lazy):
    image, totals = rng.random((23, 31, 3)), np.zeros((23, 31, 3))
    sides = np.minimum(tile, (23, 31))
    starts = [
        {*range(0, n - side, round(side * (1 - overlap))), n - side} for n, side in zip((23, 31), sides, strict=True)
    ]
    for top in starts[0]:
        for left in starts[1]:
            box = np.s_[top : top + sides[0], left : left + sides[1]]
            totals[box] += image[box].mean(axis=(0, 1))
    given = da.from_array(image, (4, 9, 3)) if lazy else image
    labels = classify_tiles(MODEL, given, tile=tile, overlap=overlap, n_jobs=2)
    assert isinstance(labels, type(given))
    assert_array_equal(labels, totals.argmax(axis=-1) + 1)


def test_each_chunk_is_computed_once(rng):
    computed = []
    image = da.from_array(rng.random((40, 8, 3), np.float32) > 0.5, (10, 8, 3))
    image = image.map_blocks(lambda block: computed.append(block.shape) or block, meta=image._meta)
    classify_tiles(MODEL, image, tile=8, overlap=0.75)
    assert len(computed) == 4


def test_missing_pixels_are_0_and_do_not_vote(rng):
    image = np.zeros((8, 16, 3))
    image[..., 1], image[:, :5] = 0.1, (1, 0, 0)
    missing = np.broadcast_to(image[..., :1] == 1, image.shape)
    expected = np.where(missing[..., 0], 0, 2)
    masked = classify_tiles(MODEL, np.ma.masked_array(image, missing), tile=8)
    assert_array_equal(masked.mask, missing[..., 0])
    assert_array_equal(masked.data, expected)
    bands_first = xr.DataArray(np.where(missing, np.nan, image), dims=("y", "x", "band")).transpose("band", "y", "x")
    labeled = classify_tiles(MODEL, bands_first, tile=8)
    assert labeled.dims == ("y", "x")
    assert_array_equal(labeled, expected)


def test_a_transparent_tile_does_not_vote():
    image = np.zeros((4, 8, 4), np.uint8)
    image[:, :4], image[:, 4:] = (255, 0, 0, 0), (0, 0, 9, 255)
    assert classify_tiles(MODEL, image, tile=4, overlap=0)[0].tolist() == [0] * 4 + [3] * 4


@pytest.mark.parametrize(
    ("model", "options", "error", "message"),
    [
        (MODEL, {"tile": None}, ValueError, "Give their size as `tile`"),
        (MODEL, {"tile": (4, 4, 3)}, ValueError, "one side, or"),
        (MODEL, {"tile": 0}, ValueError, "tile=0"),
        (MODEL, {"overlap": 1}, ValueError, "overlap=1"),
        (MODEL, {"reject": True}, ValueError, "KernelDiscriminant"),
        (MODEL, {"image": np.zeros((2, 8, 8, 3))}, ValueError, "2-D images"),
        (make_texture_classifier(), {}, ValueError, "Fit it first"),
        (Opening(), {}, TypeError, "classifier of whole images"),
        (PixelClassifier(), {}, TypeError, "PixelClassifier"),
        (KNeighborsClassifier(1).fit([[0], [1]], [0, 1]), {}, TypeError, "takes features"),
    ],
)
def test_a_mistake_is_explained(model, options, error, message):
    with pytest.raises(error, match=message):
        classify_tiles(model, **{"image": np.zeros((8, 8, 3)), "tile": 4} | options)
