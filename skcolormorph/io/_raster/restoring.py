"""From sRGB colors back to the samples that stood for them in a file with a palette or a profile."""

from dataclasses import replace

import numpy as np

from .colors import to_image
from .raster import Raster, in_any_channel

_MAX_TABLE_SIZE = 2**24  # Keys below this index a table directly; larger ones are renumbered first.
# Added to a pixel's row and column, so that no two others are equally near and the choice depends on nothing else.
_TIE_BREAK = (1e-4, 1e-4 / np.pi)


def find_indices(image: np.ndarray, missing: np.ndarray | None, source: Raster) -> np.ndarray | None:
    """An index into the source's palette for each pixel, or None if some color is not in it."""
    assert source.palette is not None
    entries = np.arange(len(source.palette), dtype=source.samples.dtype)
    colors = _keys(to_image(replace(source, samples=entries[None, :, None])))[0]
    nearby = source.surroundings[0] if source.surroundings else source
    used, is_nodata = np.isin(entries, nearby.samples), entries == source.metadata.nodata_as(entries.dtype)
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
    source, first_row = source.surroundings or (source, 0)
    plane = source.samples.shape[:-1]
    source_image = to_image(source).reshape(*plane, -1)
    old_keys = _keys(source_image[..., [0, 3]] if image.shape[-1] == 2 else source_image).ravel()
    keys = np.concatenate([old_keys, _keys(image).ravel()])
    keys = keys if keys.max() < _MAX_TABLE_SIZE else np.unique(keys, return_inverse=True)[1]
    old_keys, new_keys = np.split(keys, [len(old_keys)])
    stored, missing = source.samples.reshape(len(old_keys), -1), source.missing()
    usable = np.arange(len(old_keys)) if missing is None else np.flatnonzero(~in_any_channel(missing))

    # The pixel that each pixel takes its samples from: itself, or else any that has its color.
    itself = first_row * plane[-1] + np.arange(len(new_keys))
    is_changed = old_keys[itself] != new_keys
    pixel_of_key = np.full(int(keys.max()) + 1, -1)
    pixel_of_key[old_keys[usable]] = usable
    origin = np.where(is_changed, pixel_of_key[new_keys], itself)

    # A color is ambiguous if the source stores it in several ways.
    differs = in_any_channel(stored != stored.take(pixel_of_key[old_keys], axis=0))
    is_ambiguous = np.zeros(len(pixel_of_key), bool)
    is_ambiguous[old_keys[usable[differs[usable]]]] = True
    if (undecided := np.flatnonzero(is_ambiguous[new_keys] & is_changed)).size:
        from scipy.spatial import KDTree

        def points(pixels: np.ndarray, colors: np.ndarray) -> np.ndarray:
            """Coordinates with the color as one more axis, so long that the nearest point has the same color."""
            return np.column_stack([colors * float(sum(plane)), *np.unravel_index(pixels, plane)])

        donors = usable[is_ambiguous[old_keys[usable]]]
        wanted = points(itself[undecided], new_keys[undecided])
        wanted[:, -2:] += _TIE_BREAK
        origin[undecided] = donors[KDTree(points(donors, old_keys[donors]), balanced_tree=False).query(wanted)[1]]
    has_origin = (origin >= 0).reshape(*samples.shape[:-1], 1)
    return np.where(has_origin, stored.take(origin, axis=0).reshape(samples.shape), samples)


def _keys(colors: np.ndarray) -> np.ndarray:
    """One number for each color of up to four channels of 16 bits."""
    keys = np.zeros(colors.shape[:-1], np.uint32 if colors.itemsize == 1 else np.uint64)
    for channel in np.moveaxis(colors[..., :4], -1, 0):
        keys <<= 8 * colors.itemsize
        keys |= channel
    return keys
