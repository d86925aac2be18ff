"""Docstring examples may use ``np``."""

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _numpy_for_doctests(doctest_namespace: dict) -> None:
    doctest_namespace["np"] = np
