"""A result as its source would store it: in its palette or profile, with its missing pixels and its position."""

from dataclasses import replace
from typing import Any

import numpy as np

from .colors import from_srgb, to_image
from .headers import stack_for_map, without_bands
from .raster import Raster, array_raster, equals_nodata, full_range_samples, in_any_channel, note_loss
from .restoring import find_indices, restore_samples


def with_colors(image: np.ndarray, missing: np.ndarray | None, source: Raster) -> Raster:
    """The source with new colors, which are as `to_image` gives them."""
    target = source
    if source.model in ("cmyk", "lab"):
        target = note_loss(_as_srgb(source), "CMYK" if source.model == "cmyk" else "Lab")
    elif source.model == "gray" and source.alpha and np.ptp(image[..., :3], axis=-1).any():
        target = _as_srgb(source)
    elif source.palette is not None:
        if (indices := find_indices(image, missing, source)) is not None:
            return with_samples(indices, missing, source)
        target = without_palette(source)
    elif source.model == "gray" and source.alpha:
        image = image[..., [0, 3]]

    samples, profile = from_srgb(image, target)
    if profile != target.profile:
        target = note_loss(target, "color profile")
    elif samples is not image and target is source and not (source.white or source.inverted):
        samples = restore_samples(samples, image, source)
    if target.white:
        samples = np.rint(samples * (target.white / np.iinfo(samples.dtype).max)).astype(samples.dtype)
    if target.inverted:
        top = target.white or np.iinfo(samples.dtype).max
        samples = np.concatenate([top - samples[..., :1], samples[..., 1:]], axis=-1)
    return with_samples(samples, missing, replace(target, profile=profile))


def with_samples(samples: np.ndarray, missing: np.ndarray | None, source: Raster) -> Raster:
    """The source with new samples. Given which are `missing`, those and no others will read as missing."""
    same_size = samples.shape[:-1] == source.samples.shape[:-1]
    result = replace(source, samples=samples, valid=source.valid if same_size else None)
    result = result if same_size else _without_position(result)
    if missing is None:
        return result
    result.samples = samples.copy()
    is_missing = in_any_channel(missing)
    nodata, alpha = source.metadata.nodata_as(samples.dtype), source.alpha_band if source.metadata.is_scene else None
    missing_before = source.missing() if samples.shape == source.samples.shape else None
    if missing_before is not None:
        np.copyto(result.samples, source.samples, where=(is_missing & in_any_channel(missing_before))[..., None])
    if nodata is not None:  # No valid pixel may come to look missing, by its value or by its alpha.
        mistaken_for_nodata = (
            equals_nodata(samples, nodata) & ~is_missing[..., None] & (np.arange(samples.shape[-1]) != alpha)
        )
        result.samples[mistaken_for_nodata] = _next_to_nodata(nodata)
    if (color := source.metadata.nodata_color(samples)) is not None:
        result.samples[~in_any_channel(samples != color) & ~is_missing, 0] = _next_to_nodata(color[0])
        nodata = color if nodata is None else nodata
    if alpha is not None:
        opacity = result.samples[..., alpha]
        opacity[~is_missing & (opacity == 0)] = 1 if samples.dtype.kind == "f" else np.iinfo(samples.dtype).max
    if result.valid is not None:
        result.valid = result.valid | ~is_missing

    # Mark the missing pixels that nothing marks yet.
    marked = result.missing()
    unmarked = is_missing if marked is None else is_missing & ~in_any_channel(marked)
    if samples.dtype.kind == "f":
        unmarked = unmarked & ~in_any_channel(~np.isfinite(result.samples))
    if unmarked.any() and nodata is not None and result.valid is None:
        result.samples[unmarked] = nodata
    elif unmarked.any():
        result.valid = ~unmarked if result.valid is None else result.valid & ~unmarked
    return result


def with_map(values: np.ndarray, missing: np.ndarray | None, source: Raster) -> Raster:
    """Measurements at the source's place. They have its missing pixels, if no others are given."""
    old, same_size = source.metadata, values.shape[:-1] == source.samples.shape[:-1]
    missing = source.missing() if missing is None and same_size else missing
    if missing is None and same_size and source.samples.dtype.kind == "f" and values.dtype.kind == "f":
        missing = ~np.isfinite(source.samples)
    metadata = replace(
        old,
        chunks=tuple(chunk for chunk in old.chunks if chunk[0].endswith(b"Xt")),  # The text, and not the gamma.
        color_table=None,
        nodata="nan" if values.dtype.kind == "f" and old.is_scene else None,
        gdal=old.gdal and without_bands(old.gdal),
        meanings=(),
        stack=old.stack and stack_for_map(old.stack, values.shape),
        storage=old.storage and replace(old.storage, planarconfig=None),
    )
    result = replace(array_raster(values), metadata=metadata, orientation=source.orientation)
    if old.is_scene or old.stack:
        result = replace(result, model="bands" if values.shape[-1] > 1 else "gray", alpha=False)
    if missing is not None and values.dtype.kind == "f":
        result.samples = np.where(in_any_channel(missing)[..., None], np.nan, values)
    elif missing is not None:
        result.valid = ~in_any_channel(missing)
    return result if same_size else _without_position(result)


def _without_position(raster: Raster) -> Raster:
    """Drop the position, which is wrong for a raster of another size than its source."""
    if not raster.metadata.position:
        return raster
    return note_loss(replace(raster, metadata=replace(raster.metadata, position=())), "position (the size differs)")


def without_nodata(source: Raster) -> Raster:
    """The source with a mask in place of its nodata value, which any pixel may then have."""
    if source.metadata.nodata is None:
        return source
    missing = source.missing()
    valid = None if missing is None else ~in_any_channel(missing)
    masked = replace(source, valid=valid, metadata=replace(source.metadata, nodata=None))
    return note_loss(masked, "nodata (a mask stands for it)")


def without_palette(source: Raster) -> Raster:
    """The source with its palette's colors in place of their indices."""
    expanded = replace(_as_srgb(source), samples=full_range_samples(source), profile=source.profile)
    return note_loss(expanded, "palette (the result has other colors)")


def _as_srgb(source: Raster) -> Raster:
    """A source that stores what `to_image` gives."""
    old = without_nodata(source)
    metadata = replace(old.metadata, meanings=(), gdal=old.metadata.gdal and without_bands(old.metadata.gdal))
    return replace(array_raster(to_image(source)), metadata=metadata, valid=old.valid, orientation=source.orientation)


def _next_to_nodata(nodata: Any) -> float:
    """The nearest value that is not read as nodata."""
    value = nodata.item()
    if nodata.dtype.kind != "f":
        return value + 1 if value < np.iinfo(nodata.dtype).max else value - 1
    limits = np.finfo(nodata.dtype)
    return value * (1 - max(1e-6, 2 * float(limits.eps))) if value else float(limits.tiny)
