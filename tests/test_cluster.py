"""Work on a real cluster of two worker processes, on this machine's loopback address."""

import os
import sys
from functools import partial
from pathlib import Path

import cloudpickle
import dask.array as da
import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from skimage import data
from skimage.morphology import disk
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline

import skcolormorph as cm
from skcolormorph import circular
from skcolormorph import morphology as mm
from skcolormorph.datasets import load_textures
from skcolormorph.io import imwrite

pytestmark = pytest.mark.xdist_group("cluster")
cloudpickle.register_pickle_by_value(sys.modules[__name__])  # The workers cannot import this file.

IMAGE = data.coffee()[:200, :300]


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


class Reader(os.PathLike):
    """A path that leaves the id of each process that opens it."""

    def __init__(self, path):
        self.path = path

    def __fspath__(self):
        self.path.with_name(f"{os.getpid()}.reader").touch()
        return str(self.path)


def die_once(block, flag, block_id=None):
    if block_id == (2, 3, 0) and not Path(flag).exists():
        Path(flag).touch()
        os._exit(1)
    return block


@pytest.mark.parametrize(
    "operator",
    [
        partial(mm.opening, footprint=disk(3), ordering=cm.HistogramPotentialOrdering(bins=16)),
        partial(mm.gradient, ordering=cm.SphericalOrdering(), structure=1.2),
        lambda image: circular.gradient(circular.hue(image)),
    ],
    ids=["learned", "non-flat", "circular"],
)
def test_a_cluster_gives_the_result_in_memory(client, operator):
    assert_array_equal(operator(da.from_array(IMAGE, (64, 64, 3))).compute(), operator(IMAGE))


def test_workers_read_their_own_files_for_a_pipeline_and_a_search(client, tmp_path):
    images, labels = (part[:48:3] for part in load_textures(return_X_y=True))
    files = [Reader(tmp_path / f"{number}.png") for number in range(len(images))]
    for file, image in zip(files, images, strict=True):
        imwrite(file.path, image)
    steps = [("covariance", cm.MorphologicalCovariance(cm.AlphaModulusOrdering())), ("knn", KNeighborsClassifier(1))]
    search = partial(GridSearchCV, Pipeline(steps), {"covariance__ordering__alpha": [1, 200]}, cv=2, refit=False)

    with joblib.parallel_config(backend="dask", n_jobs=-1):
        features = cm.ColorHistogram().fit(images).transform(files)
        scores = search().fit(files, labels).cv_results_["mean_test_score"]
    readers = {int(path.stem) for path in tmp_path.glob("*.reader")}
    assert readers and readers <= set(client.run(os.getpid).values())
    assert_array_equal(features, cm.ColorHistogram().fit_transform(images))
    assert_array_equal(scores, search().fit(images, labels).cv_results_["mean_test_score"])


def test_a_worker_killed_in_mid_run_changes_nothing(client, tmp_path):
    before, ordering = set(client.run(os.getpid).values()), cm.HistogramOrdering().fit([IMAGE])
    eroded = mm.erosion(da.from_array(IMAGE, (50, 50, 3)), disk(3), ordering=ordering)
    fatal = eroded.map_blocks(die_once, str(tmp_path / "died"), meta=np.empty((0, 0, 0), np.uint8))
    result = mm.dilation(fatal, disk(3), ordering=ordering).compute()

    assert_array_equal(result, mm.opening(IMAGE, disk(3), ordering=ordering))
    client.wait_for_workers(2)
    assert len(before - set(client.run(os.getpid).values())) == 1
