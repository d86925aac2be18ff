"""From sRGB colors back to the samples that stood for them in a file with a palette or a profile."""

from dataclasses import replace

import numpy as np

from .colors import to_image
from .raster import Raster, in_any_channel

_MAX_TABLE_SIZE = 2**24  # Keys below this index a table directly; larger ones are renumbered first.
_ROUNDING = 2  # In 8-bit levels: samples that differ by no more than this count as equal.


def find_indices(image: np.ndarray, missing: np.ndarray | None, source: Raster) -> np.ndarray | None:
    """An index into the source's palette for each pixel, or None if some color is not in it."""
    assert source.palette is not None
    entries = np.arange(len(source.palette), dtype=source.samples.dtype)
    colors = _keys(to_image(replace(source, samples=entries[None, :, None])))[0]
    used, is_nodata = np.isin(entries, source.samples), entries == source.metadata.nodata_as(entries.dtype)
    # Among entries of one color, prefer those in use. If the missing pixels are known, never choose nodata.
    choices = entries[np.lexsort([is_nodata, ~used])]
    choices = choices if missing is None else choices[~is_nodata[choices]]
    known, first = np.unique(colors[choices], return_index=True)
    keys = _keys(image)
    places = np.searchsorted(known, keys).clip(max=len(known) - 1)
    if not ((known[places] == keys) | (False if missing is None else in_any_channel(missing))).all():
        return None
    indices = choices[first][places, None]
    has_duplicates = len(np.unique(colors[used])) < used.sum()
    return restore_samples(indices, image, source) if has_duplicates else indices


def restore_samples(samples: np.ndarray, image: np.ndarray, source: Raster) -> np.ndarray:
    """Replace `samples` with the source's own, wherever the source has the color of `image`.

    Converting back from sRGB would round, and would lose what lay outside its gamut. Different samples may give
    one color, as clipped colors or a palette's duplicates do. A pixel then copies the nearest pixel of its color.
    """
    if samples.shape != source.samples.shape:
        return samples
    source_image = to_image(source).reshape(*samples.shape[:-1], -1)
    keys = np.stack(
        [_keys(source_image[..., [0, 3]] if image.shape[-1] == 2 else source_image).ravel(), _keys(image).ravel()]
    )
    old_keys, new_keys = (
        keys if keys.max() < _MAX_TABLE_SIZE else np.unique(keys, return_inverse=True)[1].reshape(2, -1)
    )
    stored, missing = source.samples.reshape(len(old_keys), -1), source.missing()
    usable = np.arange(len(old_keys)) if missing is None else np.flatnonzero(~in_any_channel(missing))

    # The pixel that each pixel takes its samples from: itself, or else any that has its color.
    pixel_of_key = np.full(int(max(old_keys.max(), new_keys.max())) + 1, -1)
    pixel_of_key[old_keys[usable]] = usable
    origin = np.where(old_keys == new_keys, np.arange(len(old_keys)), pixel_of_key[new_keys])

    # A color is ambiguous if the source stores it in several ways.
    rounding = 0 if source.palette is not None else _ROUNDING * (np.iinfo(stored.dtype).max // 255)
    others = stored.take(pixel_of_key[old_keys], axis=0)
    differs = in_any_channel(np.maximum(stored, others) - np.minimum(stored, others) > rounding)
    is_ambiguous = np.zeros(len(pixel_of_key), bool)
    is_ambiguous[old_keys[usable[differs[usable]]]] = True
    undecided, donors = (
        np.flatnonzero(is_ambiguous[new_keys] & (old_keys != new_keys)),
        usable[is_ambiguous[old_keys[usable]]],
    )
    if undecided.size:
        from scipy.spatial import KDTree

        def points(pixels: np.ndarray, colors: np.ndarray) -> np.ndarray:
            """Coordinates with the color as one more axis, so long that the nearest point has the same color."""
            return np.column_stack(
                [colors[pixels] * float(sum(source_image.shape)), *np.unravel_index(pixels, source_image.shape[:-1])]
            )

        origin[undecided] = donors[
            KDTree(points(donors, old_keys), balanced_tree=False).query(points(undecided, new_keys))[1]
        ]
    return np.where(
        (origin >= 0).reshape(*source_image.shape[:-1], 1), stored.take(origin, axis=0).reshape(samples.shape), samples
    )


def _keys(colors: np.ndarray) -> np.ndarray:
    """One number for each color of up to four channels of 16 bits."""
    keys = np.zeros(colors.shape[:-1], np.uint32 if colors.itemsize == 1 else np.uint64)
    for channel in np.moveaxis(colors[..., :4], -1, 0):
        keys <<= 8 * colors.itemsize
        keys |= channel
    return keys
