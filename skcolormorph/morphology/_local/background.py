"""Evening out a background, channel by channel."""

from __future__ import annotations

from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList, Pixels, check_choice, check_switch
from ..._base.glossary import documented
from ..._order import Ordered
from ...color._encoding import full_scale, store
from ...ordering import MarginalOrdering
from .._operand import Operand, as_plain, ordered_as
from .._probe import Mode, Probe

_DEFAULT_SIDE = 31


@documented
def subtract_background(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    light_background: bool = False,
    method: Literal["subtract", "divide"] = "subtract",
    has_alpha: bool = True,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Make an uneven background black, or white, and keep the color by which each object differs from it.

    This is each channel's top-hat, which never wraps around, or its ratio to its closing. It makes new colors, and
    has no use for an order: an ordered image comes back ordered anew.

    {parameters}
    footprint : array or decomposition sequence, optional
        A window that fits into none of the objects. The default is a square of 31 pixels a side.
    method : {"subtract", "divide"}, default="subtract"
        Divide a light background for ink, stains and shadows, which absorb a share of its light. Subtracting
        yellowed paper would turn black ink blue.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import subtract_background
    >>> subtract_background([[[40, 30, 20], [200, 30, 20], [40, 30, 20]]])[0, 1]
    array([160,   0,   0])
    >>> ink_on_old_paper = [[[230, 210, 150], [23, 21, 15], [230, 210, 150]]]
    >>> subtract_background(ink_on_old_paper, light_background=True, method="divide")[0, 1]
    array([26, 26, 26])
    """
    check_switch("light_background", light_background)
    check_switch("has_alpha", has_alpha)
    check_choice("method", method, ["subtract", "divide"])
    if method == "divide" and not light_background:
        raise ValueError("Only a light background can be divided by. Set light_background=True, or method='subtract'.")
    colors, axis = as_plain(image, mask, channel_axis)
    operand = Operand.read(colors, MarginalOrdering(None), mask, axis, n_jobs)
    footprint = np.ones((_DEFAULT_SIDE,) * len(operand.shape), bool) if footprint is None else footprint
    probe = operand.probe(footprint, None, mode)
    formula = partial(_tophats, light=light_background, divides=method == "divide", has_alpha=has_alpha)
    return ordered_as(image, operand.filter(formula, probe, passes=2))


def _tophats(b: Probe, f: Ordered, light: bool, divides: bool, has_alpha: bool) -> np.ndarray:
    planes, visible = f.planes, f.valid
    if has_alpha and len(planes) == 4:
        planes, visible = planes[:3], Pixels(np.moveaxis(planes, 0, -1), visible).without_transparent().valid
    without_alpha = Ordered(planes, f.lattice, visible)
    upper, lower = (b.close(without_alpha).planes, planes) if light else (planes, b.open(without_alpha).planes)
    tophats = upper - np.minimum(upper, lower)
    if tophats.dtype.kind == "i":  # The difference of two signed numbers may not fit their type.
        tophats[tophats < 0] = np.iinfo(tophats.dtype).max
    if light:
        white = _white(planes if visible is None else planes[:, visible], f.dtype)
        tophats = _divided(planes, upper, white) if divides else white - tophats
    if len(planes) < len(f.planes):
        tophats = np.concatenate([tophats if visible is None else np.where(visible, tophats, planes), f.planes[3:]])
    return f.with_planes(tophats).colors()


def _divided(planes: np.ndarray, background: np.ndarray, white: int) -> np.ndarray:
    """The share of the background's light that each pixel lets through. Where there is no light, nothing absorbs it."""
    shares = np.divide(planes, background, out=np.ones(planes.shape), where=background > 0, dtype=np.float64)
    return store(white * np.clip(shares, 0, 1), planes.dtype)


def _white(values: np.ndarray, dtype: np.dtype) -> int:
    white = int(np.iinfo(dtype).max) if dtype == np.int8 else full_scale(dtype)
    if (high := values.max(initial=0)) > (1.5 if dtype.kind == "f" else white):  # Resampled floats overshoot.
        raise ValueError(
            f"A light background becomes white, which is {white} in {dtype}, but these values reach {high:g}. "
            "Convert the image to uint8, uint16, or floats on 0–1."
        )
    return white
