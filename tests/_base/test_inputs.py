import threading

import numpy as np
import pytest
from joblib import parallel_config
from joblib.parallel import ThreadingBackend
from skimage.morphology import diamond, disk, footprint_from_sequence, footprint_rectangle

from skcolormorph._base import Descriptor, check_batch, check_footprint, map_samples
from skcolormorph._base.images import check_image


@pytest.mark.parametrize(
    ("image", "message"),
    [
        (np.zeros(5), "rows, cols"),
        (np.zeros((0, 4, 3)), "at least one pixel"),
        (np.full((2, 2), np.nan), "NaN.*nan_to_num"),
        (np.full((2, 2, 3), np.inf), "infinity"),
        (np.zeros((2, 2), complex), "integers or floats"),
        ("photo.png", "imread"),
        (np.ma.masked_equal(np.eye(2), 0), "masked.*filled"),
    ],
)
def test_a_bad_image_gets_cause_and_remedy(image, message):
    with pytest.raises((ValueError, TypeError), match=message):
        check_image(image)


@pytest.mark.parametrize(
    ("footprint", "message"),
    [
        (np.zeros((3, 3)), "empty.*at least one"),
        (np.ones((3, 3, 3)), "3 dimensions.*channel_axis"),
        (3, r"disk\(3\)"),
        ([[1, 2], [1, 1]], "structure"),
        (np.broadcast_to(1, (10**6, 10**6)), "Shrink"),
        ([(np.ones((3, 3)), 10**6)], "Shrink"),
    ],
)
def test_a_bad_footprint_gets_cause_and_remedy(footprint, message):
    with pytest.raises((ValueError, TypeError), match=message):
        check_footprint(footprint, 2)


def test_a_footprint_without_its_origin_is_refused_only_if_a_window_is_empty():
    check_footprint([[1, 0, 1]], 2).check_windows((4, 4))
    with pytest.raises(ValueError, match="Include its origin"):
        check_footprint([[1, 0, 0]], 2).check_windows((4, 4))


@pytest.mark.parametrize("sequence", [disk(7, decomposition="sequence"), diamond(4, decomposition="sequence")])
def test_a_sequence_is_the_sum_of_its_parts(sequence):
    np.testing.assert_array_equal(check_footprint(sequence, 2).mask, footprint_from_sequence(sequence))


@pytest.mark.filterwarnings("ignore:decomposition")
def test_an_even_sequence_keeps_its_origin():
    sequence = footprint_rectangle((4, 6), decomposition="separable")
    np.testing.assert_array_equal(check_footprint(sequence, 2).offsets, check_footprint(np.ones((4, 6)), 2).offsets)


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.zeros((8, 8, 3)), r"\[image\].*X\[\.\.\., None\]"),
        (np.zeros((8, 8)), r"\[image\]"),
        ("photo.png", r"\[image\]"),
        ([], "empty"),
        (None, "list or an array"),
    ],
)
def test_a_bad_batch_gets_cause_and_remedy(X, message):
    with pytest.raises((ValueError, TypeError), match=message):
        check_batch(X)


def test_paths_come_in_any_container():
    import pandas as pd

    paths = ["a.png", "b.png"]
    for X in (tuple(paths), iter(paths), np.array(paths), pd.Series(paths, [7, 3]), pd.DataFrame({"file": paths})):
        assert check_batch(X) == paths


def test_the_configured_number_of_threads_is_used():
    both = threading.Barrier(2, timeout=60)
    with parallel_config(n_jobs=2):
        assert sorted(map_samples(lambda image: both.wait(), [[[0]], [[0]]])) == [0, 1]


@pytest.mark.parametrize("n_jobs", [0, 1.5, "all"])
def test_a_bad_number_of_workers_gets_the_remedy(n_jobs):
    with pytest.raises(ValueError, match="-1 for one per processor"):
        map_samples(np.sum, [[[0]]], n_jobs=n_jobs)


def test_an_error_names_its_file(tmp_path):
    np.save(tmp_path / "bad.npy", np.full((2, 2), np.nan))
    with pytest.raises(ValueError, match=r"bad\.npy"):
        list(map_samples(check_image, [tmp_path / "bad.npy"]))


def test_verbose_shows_progress(capsys):
    assert list(map_samples(np.sum, [[[1]], [[2]]], verbose=True, n_jobs=2, label="Summing")) == [1, 2]
    assert "Summing" in capsys.readouterr().err


def test_a_backend_that_cannot_stream_its_results_works_too():
    class AllAtOnce(ThreadingBackend):
        supports_return_generator = False

    with parallel_config(AllAtOnce(), n_jobs=2):
        assert list(map_samples(np.sum, [[[1]], [[2]]], verbose=True)) == [1, 2]


def test_rows_of_features_that_differ_in_length_are_refused():
    class Means(Descriptor):
        def _fit(self, samples, y):
            self.fitted_ = True

        def _describe(self, image):
            return check_image(image).mean(axis=(0, 1))

    with pytest.raises(ValueError, match="different numbers of channels"):
        Means().fit_transform([np.ones((2, 2, 3)), np.ones((2, 2))])
