"""From a raster's samples to gray or sRGB colors, and back."""

import warnings
from functools import lru_cache

import numpy as np

from .._refusal import Refusal
from .raster import Raster, full_range_samples, in_any_channel

_COLOR_CHANNELS = {"gray": 1, "rgb": 3, "cmyk": 4, "lab": 3}


def to_image(raster: Raster) -> np.ndarray:
    """Return the gray, sRGB, RGBA or multi-band array of a raster."""
    image = full_range_samples(raster)
    if raster.model in _COLOR_CHANNELS:
        count = _COLOR_CHANNELS[raster.model]
        colors, others = _to_srgb(image[..., :count], raster), image[..., count:]
        if raster.model == "gray" and raster.alpha:
            colors = colors.repeat(3, axis=-1)  # two channels would mean two bands
        image = np.concatenate([colors, others], axis=-1) if others.size else colors
    if image.shape[2:] == (1,):
        image = image[..., 0]
    return np.require(image, image.dtype.newbyteorder("="), ["C", "W"])


def to_masked_image(raster: Raster) -> np.ndarray:
    """`to_image`, as a masked array if the file can mark pixels as missing."""
    image, missing = to_image(raster), raster.missing()
    if missing is None:
        return image
    if missing.size != image.size:
        missing = in_any_channel(missing)[..., None].repeat(image.shape[-1], axis=-1)
    nodata = raster.metadata.nodata_as(image.dtype) if raster.palette is None else None
    return np.ma.masked_array(image, missing.reshape(image.shape), fill_value=nodata)


def from_srgb(image: np.ndarray, raster: Raster) -> tuple[np.ndarray, bytes | None]:
    """Return gray or sRGB colors as a raster's profile has them, and that profile unless it is of no use."""
    if not raster.profile or raster.model not in ("gray", "rgb") or image.dtype not in (np.uint8, np.uint16):
        return image, raster.profile
    count = _COLOR_CHANNELS[raster.model]
    try:
        if _is_srgb(raster.profile, raster.model):
            return image, raster.profile
        colors = _transform(image[..., :count], raster.profile, raster.model, inverse=True)
    except (RuntimeError, ValueError):  # damaged, or a scanner's, which converts one way only
        return image, None
    return np.concatenate([colors, image[..., count:]], axis=-1), raster.profile


def _to_srgb(colors: np.ndarray, raster: Raster) -> np.ndarray:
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
            message = f"The color profile of '{raster.name}' is damaged or does not fit it; ignoring it."
            warnings.warn(message, stacklevel=4)
    if raster.model == "cmyk":
        white = np.iinfo(colors.dtype).max
        light = white - colors.astype(np.uint32)
        return ((light[..., :3] * light[..., 3:] + white // 2) // white).astype(colors.dtype)
    return colors


def _transform(colors: np.ndarray, profile: bytes, model: str, inverse: bool = False) -> np.ndarray:
    """Convert from a profile to sRGB or, if `inverse`, back. A gray has one channel on both sides."""
    from imagecodecs import CMS, cms_profile, cms_transform

    ends = [(profile, model), (cms_profile("srgb"), "rgb")]
    (source, space), (target, new_space) = ends[::-1] if inverse else ends
    plane = colors.reshape(-1, *colors.shape[-2:])
    if model == "gray":
        plane = plane.repeat(3, axis=-1) if inverse else plane[..., 0]
    # Little CMS optimizes by resampling to a coarse table. Only 8-bit RGB is spared that.
    exact = model != "rgb" or colors.dtype != np.uint8
    converted = cms_transform(
        np.ascontiguousarray(plane),
        source,
        target,
        colorspace=space,
        outcolorspace=new_space,
        planar=False,
        outplanar=False,
        flags=CMS.FLAGS.NOOPTIMIZE if exact else 0,
    ).reshape(*colors.shape[:-1], -1)
    return converted[..., 1:2] if model == "gray" and not inverse else converted


@lru_cache(maxsize=8)
def _is_srgb(profile: bytes, model: str) -> bool:
    """Whether a profile is one of the many spellings of sRGB, which must change no pixel."""
    if model == "cmyk":
        return False
    count = _COLOR_CHANNELS[model]
    probe = 17 * np.indices((16,) * count, dtype=np.uint8).T.reshape(16, -1, count)
    return bool(np.abs(_transform(probe, profile, model).astype(int) - probe).max() <= 1)
