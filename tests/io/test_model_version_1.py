"""A file of version 1 opens in every later release. Never write `version_1.skops` again: add another file.

It holds `make_model()`, fitted on `IMAGES` and saved under scikit-learn 1.6.0, skops 0.13.0 and NumPy 2.0.0.
"""

import json
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import disk
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skcolormorph import MorphologicalCovariance, Opening, QuantizedOrdering
from skcolormorph.io import load_model

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")

FILE = Path(__file__).with_name("version_1.skops")


def stripes(period, upright):
    rows, cols = np.indices((24, 24))
    phase = cols % period / period
    image = np.dstack([40 + 200 * phase, 220 - 150 * phase, 5 * rows + 4 * cols]).astype(np.uint8)
    return image if upright else image.swapaxes(0, 1)


IMAGES = [stripes(period, upright) for upright in (True, False) for period in (4, 6, 8)]
LABELS = ["upright"] * 3 + ["level"] * 3


def make_model():
    return make_pipeline(
        QuantizedOrdering(20, priority="histogram"),
        Opening(disk(1)),
        MorphologicalCovariance(distances=(1, 2, 3), angles=(0, 90)),
        KNeighborsClassifier(1, algorithm="brute"),
    )


def test_the_file_is_of_version_1():
    with ZipFile(FILE) as archive:
        assert json.loads(archive.read("skcolormorph.json"))["version"] == 1


def test_it_classifies_new_images():
    assert load_model(FILE).predict([stripes(5, False), stripes(7, True)]).tolist() == ["level", "upright"]


def test_its_images_have_the_features_that_they_had_when_it_was_saved():
    model = load_model(FILE)
    distances, nearest = model[-1].kneighbors(model[:-1].transform(IMAGES))
    assert_array_equal(nearest.ravel(), range(len(IMAGES)))
    assert_allclose(distances, 0, atol=1e-6)


def test_its_steps_have_their_parameters_and_can_be_fitted_again():
    model, fresh = load_model(FILE), make_model()
    assert repr(model[:-1].steps) == repr(fresh[:-1].steps)
    assert_array_equal(model[:-1].fit_transform(IMAGES[:2]), fresh[:-1].fit_transform(IMAGES[:2]))
