"""Files of painted strokes: which image each belongs to, and which class each pixel stands for."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from ..io._raster.colors import to_image
from ..io._raster.raster import in_any_channel
from ..io._reader import read_raster
from ._files import expand
from ._label_maps import class_colors

_SUFFIX = re.compile(r"[-_ .]strokes$", re.IGNORECASE)
_MOST_CLASSES = 64
_MOST_CRISP = 32  # More colors than this are the blends along a soft brush's edge.
_TOLERANCE = 24  # In levels: what rounding does to the color of a half transparent pixel.
_UNPAINTED, _BLACK, _WHITE = -1, 0, 0xFFFFFF


@dataclass
class Strokes:
    """A map of labels for each file, 0 where it is unpainted, and the color that shows each label."""

    maps: list[np.ndarray]
    colors: dict[int, str]


def find_strokes(strokes: Path) -> list[Path]:
    """The files of strokes. If any is named NAME-strokes, the others are images that share their folder."""
    files = expand([strokes])
    return [path for path in files if _SUFFIX.search(path.stem)] or files


def pair(files: Sequence[Path], images: Sequence[Path]) -> dict[Path, Path]:
    """The strokes of each image that has any: those of its name, or the only ones of the only image."""
    if len(files) == len(images) == 1:
        return {images[0]: files[0]}
    pairs: dict[Path, Path] = {}
    for file in files:
        stem = _SUFFIX.sub("", file.stem)
        found = [image for image in images if image.stem == stem]
        found = [image for image in found if image.parent.name == file.parent.name] or found
        if len(found) != 1:
            raise ValueError(
                f"The strokes '{file}' need one image named {stem}.*, but have {len(found)}. "
                "Name strokes as their image, or as NAME-strokes.png."
            )
        if found[0] in pairs:
            raise ValueError(f"'{found[0]}' has two files of strokes, '{pairs[found[0]]}' and '{file}'. Keep one.")
        pairs[found[0]] = file
    return pairs


def read_strokes(files: Mapping[Path, np.ndarray | None]) -> Strokes:
    """Number the classes alike in all files, each of which comes with the picture that it may be painted over."""
    read = [_read(path, picture) for path, picture in files.items()]
    numbers = [labels for labels, _ in read if labels is not None]
    paints = [paint for _, paint in read if paint is not None]
    meanings = {
        pair for labels, paint in read if labels is not None and paint is not None for pair in _pairs(labels, paint)
    }
    agree = len(meanings) == len(dict(meanings)) == len(set(dict(meanings).values()))
    if len(numbers) == len(read) and (agree or len(paints) < len(read)):
        labels = np.unique(np.concatenate([each[each != 0] for each in numbers]))
        _check_count(len(labels))
        shown = {label: f"#{code:06x}" for label, code in meanings} if agree else {}
        return Strokes(numbers, class_colors(labels.astype(int).tolist()) | shown)
    if len(paints) < len(read):
        raise ValueError("Some strokes are numbers, and others are colors. Save them all in one way.")
    return _number_colors(paints)


def _read(path: Path, picture: np.ndarray | None) -> tuple[np.ndarray | None, np.ndarray | None]:
    """A file as numbers, and as colors of 24 bits with −1 where it is unpainted. A palette may be both."""
    raster = read_raster(path)
    if raster.lossy:
        raise ValueError(f"'{path}' is compressed with loss, which makes colors of its own. Save strokes as PNG.")
    image = np.atleast_3d(raster.samples if raster.model == "array" else to_image(raster))
    if raster.palette is None and image.shape[2:] == (1,):
        stored = np.atleast_3d(raster.samples)[..., 0]  # A file of 2 or 4 bits is not stretched.
        missing = raster.missing() if raster.model != "array" else None
        return stored.astype(np.uint8) if stored.dtype == bool else stored * (missing is None or ~missing[..., 0]), None
    if image.shape[2:] not in ((1,), (3,), (4,)) or image.dtype not in (np.uint8, np.uint16):
        raise ValueError(f"'{path}' holds neither one number nor a color for each pixel. Save strokes as PNG.")
    image = (image >> 8 * (image.itemsize - 1)).astype(np.uint8)
    if raster.palette is not None:
        return _read_palette(path, raster.samples[..., 0], image.repeat(3 // image.shape[-1] or 1, axis=-1), picture)
    is_numbers = image.shape[-1] == 3 and image.max() <= _MOST_CLASSES and not np.ptp(image, axis=-1).any()
    return (image[..., 0], None) if is_numbers else (None, _paint(path, image, picture))


def _read_palette(
    path: Path, indices: np.ndarray, image: np.ndarray, picture: np.ndarray | None
) -> tuple[np.ndarray | None, np.ndarray]:
    """The indices are numbers if 0 is the unpainted one. An editor, which has no such rule, means the colors."""
    sizes = np.bincount(indices.ravel())
    few = np.count_nonzero(sizes) <= _MOST_CRISP and not _is_soft(image)
    if few and sizes.argmax() == 0 and (image.shape[-1] == 3 or image[..., 3].all()):
        return indices, np.where(indices > 0, _codes(image), _UNPAINTED)
    paint = _paint(path, image, picture)
    return indices * (paint != _UNPAINTED) if few and indices[paint != _UNPAINTED].all() else None, paint


def _codes(image: np.ndarray) -> np.ndarray:
    return image[..., :3] @ np.array([2**16, 2**8, 1], np.int32)


def _paint(path: Path, image: np.ndarray, picture: np.ndarray | None) -> np.ndarray:
    """The colors that are strokes: not clear, not the `picture` under them, and not a black or white ground."""
    codes = _codes(image)
    if image.shape[-1] == 4 and not image[..., 3].all():
        painted = image[..., 3] > image[..., 3].max() // 2
    else:
        ground = max([codes == _BLACK, codes == _WHITE], key=np.count_nonzero)
        if picture is not None and picture.shape[:2] == codes.shape:
            ground = max(
                [ground, ~in_any_channel(image[..., :3] != np.atleast_3d(picture)[..., :3])], key=np.count_nonzero
            )
        painted = ~ground
        if ground.mean() < 0.3 and len(np.unique(codes)) > 256:
            raise ValueError(
                f"'{path}' looks like a photograph, not like strokes. Paint on a transparent layer, and save only that."
            )
        if painted.all():
            warnings.warn(
                f"'{path}' has no clear, black or white ground, so every pixel counts as painted.", stacklevel=1
            )
    codes[~painted] = _UNPAINTED
    soft = _is_soft(image) or len(np.unique(codes[painted])) > _MOST_CRISP
    return _without_blends(codes) if soft else codes


def _is_soft(image: np.ndarray) -> bool:
    return image.shape[-1] == 4 and len(np.unique(image[..., 3])) > 2


def _without_blends(codes: np.ndarray) -> np.ndarray:
    """Keep the colors that fill a block of 3 × 3 pixels or a twentieth of the paint, and those that are near them."""
    painted = codes != _UNPAINTED
    colors, places, counts = np.unique(codes[painted], return_inverse=True, return_counts=True)
    solid = codes[painted & (ndimage.minimum_filter(codes, 3) == ndimage.maximum_filter(codes, 3))]
    common = np.argsort(-counts, kind="stable")
    kept = common[(np.isin(colors, solid) | (20 * counts >= counts.sum()))[common]]
    replacements = np.full(len(colors), _UNPAINTED)
    for color in colors[kept[: 4 * _MOST_CLASSES]]:
        if replacements[np.searchsorted(colors, color)] == _UNPAINTED:
            replacements[(replacements == _UNPAINTED) & (_distance(colors, color) <= _TOLERANCE)] = color
    codes[painted] = replacements[places]
    return codes


def _distance(codes: np.ndarray, code: int) -> np.ndarray:
    return np.max([np.abs((codes >> shift & 255) - (code >> shift & 255)) for shift in (16, 8, 0)], axis=0)


def _pairs(labels: np.ndarray, paint: np.ndarray) -> set[tuple[int, int]]:
    return set(map(tuple, np.unique([labels[labels > 0], paint[labels > 0]], axis=1).T.tolist()))


def _number_colors(paints: list[np.ndarray]) -> Strokes:
    """The color with the most paint, which is usually the background's, becomes 1."""
    counts = Counter[int]()
    for paint in paints:
        codes, sizes = np.unique(paint[paint != _UNPAINTED], return_counts=True)
        counts.update(dict(zip(codes.tolist(), sizes.tolist(), strict=True)))
    _check_count(len(counts))
    codes_in_order = dict(enumerate((code for code, _ in counts.most_common()), 1))
    maps = [np.zeros(paint.shape, np.uint8) for paint in paints]
    for labels, paint in zip(maps, paints, strict=True):
        for label, code in codes_in_order.items():
            labels[paint == code] = label
    return Strokes(maps, {label: f"#{code:06x}" for label, code in codes_in_order.items()})


def _check_count(classes: int) -> None:
    if classes < 2:
        raise ValueError(
            f"The strokes hold {'only one' if classes else 'no'} class. Paint the background too, in another color or "
            "number. What is 0, transparent, or a black or white ground is unpainted."
        )
    if classes > _MOST_CLASSES:
        raise ValueError(
            f"The strokes hold {classes:,} different values, too many to be classes. "
            "Paint with a hard brush, in one number or color for each class."
        )
