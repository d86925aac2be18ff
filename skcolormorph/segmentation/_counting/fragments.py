"""The mask of the objects, cut at every neck and valley into fragments that seldom span two of them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..._base import Pixels
from .._regions.watershed import watershed
from .grid import Grid, greatest, weighted_median

# Lengths, as shares of the objects' usual radius.
_RADII_PER_NOISE, _DEPTH_SIGMA, _TONE_SIGMA, _SURROUNDINGS_SIGMA = 1.5, 0.1, 0.15, 0.85
_LEAST_RING_HOLE, _LEAST_REAL_HOLE, _LEAST_ISLAND = 0.85, 0.4, 0.5
# Lengths in pixels.
_LEAST_SIGMA, _MOST_SIGMA, _SIGMA_PER_NOISE, _NEARBY = 0.6, 2, 7, 4

_TONE_SHARE = 0.4  # Of the image in an outline. A pixel that the classifier is sure of stays, whatever its color.
_TONE_IN_RELIEF = 0.3
_THRESHOLD = 0.55  # Sharpening raises an outline by about the excess over a half.
_RULED_OUT = 0.05  # Below this probability there is no object, whatever its color.
_SURELY_GROUND = 0.25
_ROUND = 0.9  # The gap between three or four disks fills less of its ellipse than this.
# Logs of a hole's length by its width. One that is longer than an oval is no ring's, and a slit is a seam.
_OVAL, _SLIT = 0.9, 1.5
_MOST_CUT = 3  # The side of half a disk, in radii of a disk of its area.
_CROWD = 2.2  # How many times deeper a part of the mask gets, if its holes were the gaps in a crowd.
_USEFUL_VARIANCE = 0.3  # Of the tone, within objects and ground together. A tone that varies more counts less.
_MOST_SAMPLES = 20_000


@dataclass(frozen=True, eq=False)
class Fragments:
    """Numbered fragments, and the maps by which they are judged.

    The ``radius`` is half the objects' usual width. The ``belief`` is their smoothed probability, and the ``tone``
    their color: about 1 on them and 0 around them. ``depths`` are distances to the ground. The ``holes`` of rings are
    among the labels, but belong to no object. ``doubt`` is the mean probability of ground within the objects.
    """

    labels: np.ndarray
    radius: float
    belief: np.ndarray
    tone: np.ndarray
    depths: np.ndarray
    holes: np.ndarray
    doubt: float


def cut_into_fragments(
    probability: np.ndarray, image: Pixels | None, grid: Grid, radius: float | None
) -> Fragments | None:
    """The fragments, or None if there is no object or no ground. Without a ``radius``, it is measured."""
    rough = grid.smooth(probability, 1)
    if not _has_both_sides(rough > 0.5, grid):
        return None
    rough_depths = grid.depths(rough > 0.5)
    rough_radius = radius or _usual_radius(rough_depths)
    tone = probability if image is None else _tone(image, probability, rough > 0.5, grid)

    sigma = _outline_sigma(_noise(probability, rough, grid), rough_radius)
    belief = grid.smooth(probability + _TONE_SHARE * (tone.clip(0, 1) - probability), sigma)
    # Sharpening opens the valleys within a crowd, and lifts a faint object that lies alone.
    found = 2 * belief - grid.smooth(belief, _SURROUNDINGS_SIGMA * max(rough_radius, 2)) > _THRESHOLD
    found &= rough > _RULED_OUT
    if not _has_both_sides(found, grid):
        return None

    is_ring_hole, is_flaw, is_real_hole = _classify_holes(found, belief, grid, rough_radius)
    mask = found | is_ring_hole | is_flaw
    mask = mask if _has_both_sides(mask, grid) else found
    depths = grid.depths(mask)
    if (gaps := is_flaw & _is_crowd(mask, is_flaw, depths, np.maximum(rough_depths, rough_radius))).any():
        mask = mask & ~gaps
        depths = grid.depths(mask)
    radius = radius or _usual_radius(depths)

    depths = grid.smooth(depths, _bounded(_DEPTH_SIGMA * radius))
    tone = grid.smooth(tone, _bounded(_TONE_SIGMA * radius, 2 * _MOST_SIGMA))
    # A filled hole is no valley, and a ring's wall is no ridge around it.
    filled = mask & ~found
    in_ring = mask & ndimage.maximum_filter(is_ring_hole, 2 * np.ceil(2 / grid.steps).astype(int) + 1)
    for values in (belief, tone):
        usual, high = values[found].mean(), np.quantile(values[found], 0.9)
        values[filled] = np.maximum(values[filled], usual)
        values[in_ring] = high
    relief = depths / radius + belief + _TONE_IN_RELIEF * tone
    seeds = ndimage.label(_peaks(relief, mask), np.ones((3,) * mask.ndim))[0]
    labels = watershed(-relief, seeds, metric="precomputed", mask=mask, channel_axis=None)
    doubt = 1 - float(probability[found].mean())
    return Fragments(labels, radius, belief, tone, depths, is_real_hole, doubt)


def _outline_sigma(noise: float, radius: float) -> float:
    """Noise calls for smoothing: the more, the wider the objects are, and never more than thin ones can bear."""
    wanted = _LEAST_SIGMA + noise * max(_SIGMA_PER_NOISE, _RADII_PER_NOISE * radius)
    return _bounded(min(wanted, max(radius / 2, 1.2)))


def _bounded(sigma: float, most: float = _MOST_SIGMA) -> float:
    """Any more smoothing would wipe out the small objects among large ones."""
    return min(max(sigma, _LEAST_SIGMA), most)


def _noise(probability: np.ndarray, smoothed: np.ndarray, grid: Grid) -> float:
    """How much the probability varies from pixel to pixel, away from the outlines."""
    is_flat = grid.valid & (np.abs(smoothed - 0.5) > 0.3)
    return float(np.abs(probability - smoothed)[is_flat].mean()) if is_flat.any() else 0.5


def _has_both_sides(mask: np.ndarray, grid: Grid) -> bool:
    return bool(mask.any() and (grid.valid & ~mask).any())


def _peaks(heights: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """The pixels of a mask that have no higher neighbor in it."""
    heights = np.where(mask, heights, -np.inf)
    return mask & (heights == ndimage.maximum_filter(heights, 3))


def _usual_radius(depths: np.ndarray) -> float:
    """The median radius of the largest disks that fit in the objects. Specks are many, so each counts by its radius."""
    radii = depths[_peaks(depths, depths > 0)]
    return weighted_median(radii, radii)


def _classify_holes(
    mask: np.ndarray, belief: np.ndarray, grid: Grid, radius: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Maps of the rings' holes, of the holes that may be flaws of the mask, and of those among both that are real.

    A ring's hole is round and wider than its wall, and the border may cut it. But if several objects lie in it, it is
    the inside of a dish. Any other hole may be a flaw if it is doubtful or round, and else is a gap between objects.
    """
    gaps, n_gaps = ndimage.label(~mask & grid.valid)
    n_at_rim = np.bincount(gaps[grid.rim], minlength=n_gaps + 1)
    sizes = np.maximum(np.bincount(gaps.reshape(-1)), 1)
    radii = grid.radii(sizes)
    is_hole = n_at_rim < _MOST_CUT * radii ** (mask.ndim - 1)
    is_hole[0] = False
    holes = gaps * is_hole[gaps]
    is_sure = np.bincount(holes[holes > 0], belief[holes > 0], n_gaps + 1) / sizes < _SURELY_GROUND
    fullness, elongation = grid.ellipses(grid.moments(holes, n_gaps + 1))
    is_round = is_hole & (fullness > _ROUND) & (elongation < _OVAL)
    is_ring = is_round & (radii > _LEAST_RING_HOLE * radius)
    is_flaw = is_hole & ~is_ring & (n_at_rim == 0) & (is_round | ~is_sure) & (elongation < _SLIT)
    if is_ring.any():
        parts = ndimage.label(mask, np.ones((3,) * mask.ndim))[0]
        _, firsts, part_sizes = np.unique(parts[mask], return_index=True, return_counts=True)
        # What comes just before the first pixel of a part is the gap around it, unless the part is at the border.
        firsts = np.flatnonzero(mask)[firsts]
        around = holes.reshape(-1)[firsts - 1] * ~grid.rim.reshape(-1)[firsts]
        is_ring &= np.bincount(around, grid.radii(part_sizes) > _LEAST_ISLAND * radius, n_gaps + 1) < 2
    is_real = (is_ring | is_flaw) & is_sure & (radii > _LEAST_REAL_HOLE * radius)
    return is_ring[holes], is_flaw[holes], is_real[holes]


def _is_crowd(mask: np.ndarray, filled: np.ndarray, depths: np.ndarray, depths_unfilled: np.ndarray) -> np.ndarray:
    """The connected parts of a mask that have several ``filled`` holes, and are far deeper for it."""
    parts, n_parts = ndimage.label(mask)
    deepest, deepest_unfilled = (greatest(parts[mask], each[mask], n_parts + 1) for each in (depths, depths_unfilled))
    holes, n_holes = ndimage.label(filled)
    n_holes_in = np.bincount(greatest(holes[filled], parts[filled], n_holes + 1)[1:], minlength=n_parts + 1)
    return ((n_holes_in > 2) & (deepest > _CROWD * deepest_unfilled))[parts]


def _tone(image: Pixels, probability: np.ndarray, mask: np.ndarray, grid: Grid) -> np.ndarray:
    """The mix of channels that best tells the objects from the ground near them: Fisher's discriminant.

    It is sharper than a classifier's probability, and shows the seams between objects. Where the image is missing,
    or as far as color does not tell objects from ground, the probability stands in for it.
    """
    known = grid.valid & image.valid_map
    inside = mask & known
    nearby = ndimage.maximum_filter(mask, 2 * np.ceil(_NEARBY / grid.steps).astype(int) + 1) & ~mask & known
    if not (inside.any() and nearby.any()):
        return probability
    colors = image.colors.reshape(-1, image.n_channels)
    objects, ground = (colors[_thinned(np.flatnonzero(each))].astype(float) for each in (inside, nearby))
    scales = np.vstack([objects, ground]).std(axis=0)
    scales[scales <= 1e-9 * np.abs(ground).max(axis=0)] = np.inf  # A constant channel, but for rounding.
    objects, ground, origin = objects / scales, ground / scales, ground.mean(axis=0)
    scatter = sum(np.atleast_2d(np.cov(each, rowvar=False, bias=True)) for each in (objects, ground))
    contrast = objects.mean(axis=0) - ground.mean(axis=0)
    direction = np.linalg.solve(scatter + 0.1 * np.eye(len(contrast)), contrast)
    if (separation := direction @ contrast) < 1e-6:
        return probability

    tone = np.zeros(mask.shape, np.float32)
    for channel, weight in enumerate(direction / scales / separation):
        tone += weight * (image.colors[..., channel] - origin[channel])
    trust = _USEFUL_VARIANCE / max(float(tone[inside].var() + tone[nearby].var()), _USEFUL_VARIANCE)
    return np.where(known, probability + trust * (tone.clip(-0.5, 2) - probability), probability)


def _thinned(places: np.ndarray) -> np.ndarray:
    return places[:: 1 + len(places) // _MOST_SAMPLES]
