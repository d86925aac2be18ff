"""Reconstruction on long, winding paths, where the plain queue gives way to a heap."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skcolormorph import circular, morphology
from skcolormorph._kernels.graphs import connected


def limit_of_steps(seed, ceiling, mask, slope, valid, periodic):
    grown = np.where(valid, np.minimum(seed, ceiling), -np.inf)
    while True:
        padded = grown
        for axis, wraps in enumerate(periodic):
            widths = [(1, 1) if each == axis else (0, 0) for each in range(grown.ndim)]
            padded = np.pad(padded, widths, "wrap") if wraps else np.pad(padded, widths, constant_values=-np.inf)
        shifted = [padded[*map(slice, 2 - cell, 2 - cell + grown.shape)] for cell in np.argwhere(mask)]
        raised = np.where(valid, np.clip(np.max(shifted, axis=0) - slope, grown, ceiling), -np.inf)
        if np.array_equal(raised, grown):
            return grown
        grown = raised


@pytest.mark.parametrize("visits", [0, connected.QUEUE_VISITS])
@pytest.mark.parametrize("shape", [(9,), (1, 7), (2, 2), (15, 16), (4, 5, 6)])
def test_reconstruction_is_the_limit_of_steps_whichever_queue_ends_it(rng, monkeypatch, shape, visits):
    monkeypatch.setattr(connected, "QUEUE_VISITS", visits)
    for slope, periodic in product([0, 1, 0.5], product([False, True], repeat=len(shape))):
        ceiling, valid = rng.integers(-20, 99, shape), rng.random(shape) < 0.8
        seed = np.where(rng.random(shape) < 0.1, ceiling, -30)
        mask = rng.random((3,) * len(shape)) < 0.7
        mask[(1,) * len(shape)] = True
        arguments = seed, ceiling, mask, slope, valid, periodic
        assert_array_equal(connected.reconstruct(*arguments)[valid], limit_of_steps(*arguments)[valid])


def test_a_graded_seed_fills_a_serpentine():
    rows, cols = np.indices((61, 60))
    along = np.where(rows // 2 % 2, 59 - cols, cols)
    corridor = (rows % 2 == 0) | (along == 59)
    seed = corridor * (1 + 60 * rows + along)
    ceiling = corridor * seed.max()
    assert_array_equal(morphology.reconstruction(seed, ceiling), ceiling)
    assert_array_equal(circular.pseudo_reconstruction(seed, ceiling, period=10_000), ceiling)
