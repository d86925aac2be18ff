"""Pixels as a file stores them, and their way to an upright sRGB array."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ._refusal import Refusal

Model = Literal["gray", "rgb", "cmyk", "lab", "bands"]

_COLOR_CHANNELS = {"gray": 1, "rgb": 3, "cmyk": 4, "lab": 3}

# EXIF orientation: whether to transpose, then the steps along rows and columns.
_ORIENTATIONS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


@dataclass
class Raster:
    """A decoded page.

    `samples` is (rows, cols, channels): those of `model`, then any others, of which the
    first is opacity if `alpha`. Lab is in the unsigned encoding of ICC version 4.
    `pages` is how many separate pictures the file holds.
    """

    samples: np.ndarray
    model: Model
    alpha: bool = False
    profile: bytes | None = None
    orientation: int | None = None
    pages: int = 1


def check_size(rows: int, cols: int, channels: int, max_pixels: int | None) -> None:
    """Refuse an image by the size that its header declares."""
    pixels = rows * cols * -(-channels // 4)
    if pixels == 0:
        raise Refusal("it holds no pixels.")
    if max_pixels is not None and pixels > max_pixels:
        bands = f" of {channels} bands" if channels > 4 else ""
        raise Refusal(
            f"its {cols} x {rows} pixels{bands} are past the limit of {max_pixels:,}. If it "
            "fits in memory, read it with skcolormorph.io.imread(path, max_pixels=None); "
            "otherwise open it as a Dask array."
        )


def check_page(page: int, pages: int) -> None:
    """Refuse a page that the file does not have."""
    if not 0 <= page < pages:
        raise Refusal(f"it has no page {page}. Its pages run from 0 to {pages - 1}.")


def rescale(samples: np.ndarray, white: int) -> np.ndarray:
    """Stretch integers on 0 to `white` over 8 bits, or over 16 if they need more."""
    dtype = np.uint8 if white <= 255 else np.uint16
    full = np.iinfo(dtype).max
    if white == full:
        return samples.astype(dtype, copy=False)
    return ((samples.astype(np.uint32) * full + white // 2) // white).astype(dtype)


def develop(raster: Raster, name: str) -> np.ndarray:
    """Return the upright gray, sRGB, RGBA or multi-band array of a raster."""
    image = raster.samples
    if raster.model != "bands":
        count = _COLOR_CHANNELS[raster.model]
        colors, others = _to_srgb(image[..., :count], raster, name), image[..., count:]
        if raster.model == "gray" and raster.alpha:
            colors = colors.repeat(3, axis=-1)  # two channels would mean two bands
        image = np.concatenate([colors, others], axis=-1) if others.size else colors
    if raster.orientation in _ORIENTATIONS:
        transpose, row_step, col_step = _ORIENTATIONS[raster.orientation]
        image = (image.swapaxes(0, 1) if transpose else image)[::row_step, ::col_step]
    if image.shape[-1] == 1:
        image = image[..., 0]
    return np.require(image, image.dtype.newbyteorder("="), ["C", "W"])


def _to_srgb(colors: np.ndarray, raster: Raster, name: str) -> np.ndarray:
    if colors.dtype.kind != "u" or colors.dtype.itemsize > 2:
        if raster.model in ("gray", "rgb"):
            return colors  # measurements, whose range no profile describes
        raise Refusal(f"{raster.model.upper()} is read at 8 or 16 bits only. Save it as RGB.")
    if raster.model == "lab":
        from imagecodecs import cms_profile

        return _transform(colors, cms_profile("lab4"), "lab")
    if raster.profile:
        try:
            if not _is_srgb(raster.profile, raster.model):
                return _transform(colors, raster.profile, raster.model)
        except (RuntimeError, ValueError):
            message = f"The color profile of '{name}' is damaged or does not fit it; ignoring it."
            warnings.warn(message, stacklevel=4)
    if raster.model == "cmyk":
        white = np.iinfo(colors.dtype).max
        light = white - colors.astype(np.uint32)
        return ((light[..., :3] * light[..., 3:] + white // 2) // white).astype(colors.dtype)
    return colors


def _transform(colors: np.ndarray, profile: bytes, model: str) -> np.ndarray:
    from imagecodecs import CMS, cms_profile, cms_transform

    # Little CMS optimizes by resampling to a coarse table. Only 8-bit RGB is spared that.
    exact = model != "rgb" or colors.dtype != np.uint8
    srgb = cms_transform(
        np.ascontiguousarray(colors[..., 0] if model == "gray" else colors),
        profile,
        cms_profile("srgb"),
        colorspace=model,
        outcolorspace="rgb",
        planar=False,
        outplanar=False,
        flags=CMS.FLAGS.NOOPTIMIZE if exact else 0,
    )
    return srgb[..., 1:2] if model == "gray" else srgb


@lru_cache(maxsize=8)
def _is_srgb(profile: bytes, model: str) -> bool:
    """Whether a profile is one of the many spellings of sRGB, which must change no pixel."""
    if model == "cmyk":
        return False
    count = _COLOR_CHANNELS[model]
    probe = 17 * np.indices((16,) * count, dtype=np.uint8).T.reshape(16, -1, count)
    return bool(np.abs(_transform(probe, profile, model).astype(int) - probe).max() <= 1)
