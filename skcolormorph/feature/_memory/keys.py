"""Digests of what features depend on: the release, the settings, the pixels and the order."""

import io
import pickle
import sys
from dataclasses import fields
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from ..._base import Pixels
from ..._order import Ordered

_LIBRARIES = ("skcolormorph", "sklearn", "numpy", "scipy")
_STANDARD_MODULES = ("builtins", "collections", "copyreg", "functools")


class UnknownCodeError(Exception):
    """A value holds code that may change while its name stays the same, so no digest can stand for it."""


def digest_release() -> bytes:
    """The libraries' versions, and our source, which changes between versions in a checkout."""
    versions = [sys.modules[name].__version__ for name in _LIBRARIES]
    return sha256(repr(versions).encode() + _digest_source()).digest()


@cache
def _digest_source() -> bytes:
    return sha256(b"".join(file.read_bytes() for file in sorted(Path(__file__).parents[2].rglob("*.py")))).digest()


def digest_value(value: Any) -> bytes:
    """Of parameters, arrays or a fitted estimator. Raises `UnknownCodeError` for a user's class or function."""
    pickler = _ContentPickler(content := io.BytesIO(), protocol=5)
    pickler.fast = True  # Otherwise equal values would differ by which of their parts are one object.
    try:
        pickler.dump(value)
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise UnknownCodeError(error) from None
    return sha256(content.getvalue()).digest()


class _ContentPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return bytes, (_digest_arrays(value),)
        is_code = isinstance(value, type | FunctionType)
        if is_code and str(value.__module__).partition(".")[0] not in _LIBRARIES + _STANDARD_MODULES:
            raise UnknownCodeError(value.__qualname__)
        return NotImplemented


def digest_pixels(pixels: Pixels) -> bytes:
    """Of the valid pixels, and where they are."""
    return _digest_arrays(pixels.colors, pixels.valid)


def digest_ranks(image: Ordered) -> bytes:
    """Of an ordered image's planes, and the colors that they stand for."""
    lattice = (getattr(image.lattice, field.name) for field in fields(image.lattice) if field.name != "order")
    return _digest_arrays(image.planes, image.valid, *lattice)


def digest_order_by_effect(image: Ordered) -> bytes:
    """Of what an order tells a descriptor besides the ranks. This serves where its code is unknown."""
    order = image.order
    if order.rule:  # It decides window by window, so ranks do not show its effect.
        raise UnknownCodeError(order.name)
    kind = order.space.name, order.marginal, order.selector is None, order.hue_reference
    return _digest_arrays(repr(kind), *image.measure("weight"))


def _digest_arrays(*arrays: Any) -> bytes:
    digest = sha256()
    for each in arrays:
        if each is None:
            digest.update(b"None")
        else:
            array = np.asarray(each, order="C")
            digest.update(f"{array.dtype.str}{array.shape}".encode())
            digest.update(array.reshape(-1).view(np.uint8).data)
    return digest.digest()
