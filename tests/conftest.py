import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest

matplotlib.use("Agg")


def pytest_configure(config):
    """With a worker on every core, the threads of OpenMP and BLAS would only wait for each other."""
    if config.getoption("numprocesses", None):
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # The workers start later, and inherit it.


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("SKCOLORMORPH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real images: set SKCOLORMORPH_DATA to their folder (see doc/datasets.rst)")
    return Path(folder)


@pytest.fixture
def rng():
    return np.random.default_rng(0)
