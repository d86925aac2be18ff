"""Each way to mark a pixel as missing reads alike, and comes back as it was."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from skcolormorph._base import Pixels

RNG = np.random.default_rng(0)
COLORS, VALID = RNG.random((70, 9, 3)) + 1, RNG.random((70, 9)) < 0.7
VALID[:20] = False
ONE_CHANNEL = ~VALID[..., None] & (np.arange(3) == 1)
KINDS = {
    "mask": (COLORS, VALID),
    "nan": (np.where(ONE_CHANNEL, np.nan, COLORS), None),
    "masked": (np.ma.masked_array(COLORS, ONE_CHANNEL), None),
    "nodata": (
        xr.DataArray(np.where(ONE_CHANNEL, -1, COLORS), dims=("y", "x", "band"), attrs={"_FillValue": -1}).transpose(
            "band", ...
        ),
        None,
    ),
}


def lazily(image):
    return image.chunk(4) if isinstance(image, xr.DataArray) else da.from_array(image, chunks=4, asarray=False)


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_missing_pixels_are_found_and_come_back(kind, lazy):
    image, mask = KINDS[kind]
    pixels = Pixels.read(lazily(image) if lazy else image, mask=mask)
    assert_array_equal(pixels.valid, VALID)
    doubled = pixels.as_image(pixels.local(lambda block: 2 * block.colors, (1, 1), float))
    sums = pixels.as_map(pixels.local(lambda block: block.colors.sum(-1), (1, 1), float, gives_map=True))
    doubled, sums = (each.compute() if lazy else each for each in (doubled, sums))
    assert type(doubled) is type(sums) is type(image)
    again = Pixels.read(doubled, mask=mask)
    assert_array_equal(again.valid, VALID)
    assert_array_equal(again.stored, np.where(VALID[..., None], 2 * COLORS, Pixels.read(image).stored))
    assert_array_equal(np.asarray(sums), np.where(VALID, COLORS.sum(-1), np.nan))


def test_infinity_is_refused_unless_it_is_missing():
    assert Pixels.read([[1, np.inf]], mask=[[True, False]]).colors.tolist() == [[[1], [1]]]
    with pytest.raises(ValueError, match="infinity"):
        Pixels.read([[np.nan, np.inf]])


def test_a_mask_of_another_shape_is_refused():
    with pytest.raises(ValueError, match=r"\(70, 9\): True where a pixel is valid"):
        Pixels.read(COLORS, mask=ONE_CHANNEL)
