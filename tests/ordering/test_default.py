"""The default order is made without an estimator, but is the one that the estimator would give."""

from dataclasses import fields

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skcolormorph import MarginalOrdering
from skcolormorph._base import Pixels
from skcolormorph.ordering._argument import order_for
from skcolormorph.ordering._user import default_ordering


@pytest.mark.parametrize("n_channels", [1, 2, 3, 4, 5])
def test_the_default_order_is_that_of_the_default_ordering(rng, n_channels):
    images = [Pixels(np.zeros((1, 1, n_channels)))]
    ordering = MarginalOrdering(None) if n_channels == 1 else default_ordering(n_channels)
    ours, theirs = order_for(images, None), order_for(images, ordering)
    for name in {field.name for field in fields(ours)} - {"source", "criteria", "weigh", "check", "algebra"}:
        assert getattr(ours, name) == getattr(theirs, name), name
    colors = ours.space.encode(rng.random((9, n_channels)))
    assert_array_equal([*ours.criteria(colors)], [*theirs.criteria(colors)])
    assert_array_equal(ours.weigh(colors[:, 0]), theirs.weigh(colors[:, 0]), strict=True)
    assert type(ours.algebra) is type(theirs.algebra)
    np.testing.assert_equal(vars(ours.algebra), vars(theirs.algebra))
