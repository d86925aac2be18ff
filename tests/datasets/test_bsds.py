import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from skcolormorph.datasets import load_bsds
from skcolormorph.io import imread

REGIONS = np.array([[1, 1, 2], [1, 2, 2]], np.uint16)


@pytest.fixture
def truth(tmp_path):
    """The ground truth of the only image in an unpacked archive."""
    root = tmp_path / "BSR" / "BSDS500" / "data"
    for part in ("images", "groundTruth"):
        (root / part / "val").mkdir(parents=True)
    for name in ("7.jpg", "Thumbs.db"):
        (root / "images" / "val" / name).touch()
    person = {"Segmentation": REGIONS, "Boundaries": np.uint8(REGIONS == 2)}
    savemat(path := root / "groundTruth" / "val" / "7.mat", {"groundTruth": np.array([[person]])})
    return path


@pytest.mark.parametrize("level", [2, 3, 4, 5])
def test_any_level_of_the_archive_will_do(truth, level):
    found = load_bsds(truth.parents[level], "val")
    assert len(found.data) == 1
    assert_array_equal(found.target[0], REGIONS[None] == 2, strict=True)
    assert_array_equal(found.segmentations[0], [REGIONS])


def test_a_missing_split_and_a_damaged_truth_are_named(truth, tmp_path):
    with pytest.raises(FileNotFoundError, match="images/test"):
        load_bsds(tmp_path, "test")
    truth.write_bytes(truth.read_bytes()[:200])
    with pytest.raises(ValueError, match=r"7\.mat.*damaged"):
        load_bsds(tmp_path, "val")


def test_real_boundaries_have_their_images_shape(data_dir):
    X, y = load_bsds(data_dir / "bsds500", "val", return_X_y=True)
    assert len(X) == len(y) == 100
    assert all(maps.shape[1:] == imread(path).shape[:2] for path, maps in zip(X, y, strict=True))
