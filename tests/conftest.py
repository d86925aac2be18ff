import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("SKCOLORMORPH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real images: set SKCOLORMORPH_DATA to their folder (see doc/datasets.rst)")
    return Path(folder)


@pytest.fixture
def rng():
    return np.random.default_rng(0)
