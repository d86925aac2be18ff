"""One file of labels, as the numbers or the colors that it holds."""

import os
import warnings
from dataclasses import dataclass, replace

import numpy as np

from .._raster.colors import to_image
from .._raster.raster import Raster, as_numbers, in_any_channel
from .._reader import read_raster
from .painted import MAX_CRISP_COLORS, UNPAINTED, color_codes, find_paint, has_soft_edges, has_transparency

_MAX_GRAY_CLASS = 64  # An RGB file of grays no lighter than this holds numbers.


@dataclass
class LabelFile:
    """A file's `numbers` and the color codes of its `paint`. A palette may give both, and any other file gives one."""

    numbers: np.ndarray | None
    paint: np.ndarray | None = None
    missing: np.ndarray | None = None


def decode_labels(path: str | os.PathLike[str], kind: str, underneath: np.ndarray | None) -> LabelFile:
    """Read a file as `read_labels` says for its `kind`."""
    name, raster = os.fspath(path), read_raster(path)
    if raster.lossy and kind != "mask":
        raise ValueError(f"'{name}' is compressed with loss, which makes colors of its own. Save {kind} as PNG.")
    if raster.pages > 1:
        warnings.warn(f"'{name}' has {raster.pages} pages, of which only the first was read.", stacklevel=3)
    samples = np.atleast_3d(raster.samples)
    if samples.ndim > 3:
        raise ValueError(f"'{name}' holds a volume. Read it with imread, or give one plane of it.")
    missing_samples = None if raster.model == "array" else raster.missing()
    # A color is missing only if all its channels are: where nodata is 0, pure red is still a class.
    missing = None if missing_samples is None else ~in_any_channel(~missing_samples[..., :3])

    if kind == "mask":
        return _decode_mask(raster, missing)
    if raster.palette is None and samples.shape[-1] == 1:
        decoded = _decode_numbers(name, np.atleast_3d(as_numbers(raster).samples)[..., 0], missing)
        return _with_unpainted_masked(name, decoded) if kind == "strokes" else decoded
    image = _to_8_bit_colors(name, raster, kind)
    if raster.palette is not None:
        # A file that marks what is unpainted as missing needs no index for that.
        palette_kind = "classes" if missing is not None and missing.any() else kind
        decoded = _decode_palette(name, samples[..., 0], image, palette_kind, underneath)
    elif image.shape[-1] == 3 and image.max() <= _MAX_GRAY_CLASS and not np.ptp(image, axis=-1).any():
        decoded = LabelFile(image[..., 0])
    else:
        decoded = LabelFile(None, find_paint(name, image, underneath))
    if missing is not None:
        decoded.missing = missing
        decoded.numbers = None if decoded.numbers is None else decoded.numbers * ~missing
        decoded.paint = None if decoded.paint is None else np.where(missing, UNPAINTED, decoded.paint)
    if kind == "strokes" and decoded.paint is not None and (decoded.paint != UNPAINTED).all():
        warnings.warn(f"'{name}' has no clear, black or white ground, so every pixel counts as painted.", stacklevel=3)
    return _with_unpainted_masked(name, decoded) if kind == "strokes" else decoded


def _with_unpainted_masked(name: str, strokes: LabelFile) -> LabelFile:
    """Where a file has its own mark for what is missing, 0 is a class, unless it covers most of the file."""
    if strokes.missing is None:
        return strokes
    if strokes.numbers is None:
        return replace(strokes, missing=strokes.missing | (strokes.paint == UNPAINTED))
    is_zero = (strokes.numbers == 0) & ~strokes.missing
    if is_zero.mean() <= 0.5:
        return strokes
    warnings.warn(
        f"Most of '{name}' is 0, which was taken for unpainted, though the file has another mark for what is missing. "
        "If 0 is a class, give it another number.",
        stacklevel=4,
    )
    return replace(strokes, missing=strokes.missing | is_zero)


def _decode_numbers(name: str, values: np.ndarray, missing: np.ndarray | None) -> LabelFile:
    if values.dtype.kind == "f" and not (is_finite := np.isfinite(values)).all():
        missing = ~is_finite if missing is None else missing | ~is_finite
    if missing is not None:
        values = np.where(missing, values.dtype.type(0), values)
    if values.dtype.kind == "f":
        if (values % 1).any() or np.abs(values).max() > 2**53:
            raise ValueError(f"'{name}' holds measurements, not whole class numbers. Round or threshold them first.")
        values = values.astype(np.int64)
    return LabelFile(values.astype(np.uint8) if values.dtype == bool else values, None, missing)


def _to_8_bit_colors(name: str, raster: Raster, kind: str) -> np.ndarray:
    image = np.atleast_3d(to_image(raster))
    if image.shape[-1] not in (1, 3, 4) or image.dtype not in (np.uint8, np.uint16):
        raise ValueError(f"'{name}' holds neither one number nor a color for each pixel. Save {kind} as PNG.")
    image = (image >> 8).astype(np.uint8) if image.dtype == np.uint16 else image
    return image.repeat(3, axis=-1) if image.shape[-1] == 1 else image


def _decode_palette(
    name: str, indices: np.ndarray, image: np.ndarray, kind: str, underneath: np.ndarray | None
) -> LabelFile:
    """The indices of strokes are numbers only if 0 is the unpainted one. An image editor knows no such rule."""
    sizes = np.bincount(indices.ravel())
    is_crisp = np.count_nonzero(sizes) <= MAX_CRISP_COLORS and not has_soft_edges(image)
    zero_is_ground = is_crisp and sizes.argmax() == 0 and not has_transparency(image)
    if kind == "classes" or zero_is_ground:
        return LabelFile(indices, np.where(indices > 0, color_codes(image), UNPAINTED))
    paint = find_paint(name, image, underneath)
    painted = paint != UNPAINTED
    return LabelFile(indices * painted if is_crisp and indices[painted].all() else None, paint)


def _decode_mask(raster: Raster, missing: np.ndarray | None) -> LabelFile:
    image = np.atleast_3d(to_image(raster))
    if raster.lossy:  # Compression leaves faint ripples around every stroke.
        colors = image[..., :3]
        colors *= colors.max(axis=-1, keepdims=True) > colors.max() / 2
    if image.shape[-1] == 1:
        return LabelFile(image[..., 0], None, missing)
    numbers = in_any_channel(image[..., :3] != 0).astype(np.int64)
    if has_transparency(image):
        is_clear = image[..., 3] == 0
        numbers[is_clear] = -1
        missing = is_clear if missing is None else missing | is_clear
    return LabelFile(numbers, None, missing)
