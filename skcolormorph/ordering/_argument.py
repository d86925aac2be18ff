"""The order that a function's ``ordering`` argument stands for.

Importing scikit-learn takes longer than most operators do, so the default order is made without an estimator.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .._base import Pixels
from .._order import ColorOrder
from ..color._spaces import get_space
from ..quantale import AdditiveQuantale


class DefaultOrdering:
    """The ``source`` of the default order, which gives it a name in messages."""


def order_for(images: Sequence[Pixels], ordering: Any) -> ColorOrder:
    """A function's order: that of a fitted ordering, of a clone fitted on the images, or the default."""
    if ordering is None:
        return default_order(images[0].n_channels)
    from ._base import resolve, unwrap

    return resolve(unwrap(ordering), images, fit=True)


def refuse_second_ordering(ordering: Any) -> None:
    if ordering is not None:
        raise ValueError("This image is already ordered. Leave `ordering` out, or pass np.asarray(image).")


@cache
def default_order(n_channels: int) -> ColorOrder:
    """What `default_ordering` resolves to, which compares the channels in turn. But grays are their own ranks."""
    space = get_space("lab" if n_channels in (3, 4) else None, n_channels)
    details: dict[str, Any]
    if n_channels == 1:
        details = {"marginal": True}
    elif space.is_srgb:
        details = {"priority": space.cascade, "basis": "luminance"}
    else:
        details = {"priority": space.cascade, "reads_stored": True}
    algebra = AdditiveQuantale(np.eye(len(space.channels))[0])
    return ColorOrder(DefaultOrdering(), space, np.transpose, _as_weight, space.check, algebra, **details)


def _as_weight(first_channel: np.ndarray) -> np.ndarray:
    """64-bit integers stay as they are, since floats would round them."""
    return first_channel if first_channel.itemsize == 8 else first_channel.astype(np.float64)
