"""Fragments as the nodes of a graph, which are joined into objects, and the clues for joining and keeping them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import ndimage

from .fragments import Fragments
from .grid import Grid, greatest, weighted_median

Clues: TypeAlias = dict[str, np.ndarray]

_LONG = 1.6  # The log of a length by a width, beyond which more makes no difference.
_SLIGHT_NECK, _SLIGHT_DOUBT = 0.35, 0.1
# Necks as shares of the depth beside them, and valleys in belief. A rod's ragged outline makes deeper ones.
_NO_NECK, _NO_NECK_IN_ROD, _DEEP_NECK = 0.05, 0.22, 0.45
_NO_VALLEY, _NO_VALLEY_IN_ROD = 0.01, 0.08
_GRID_NOISE = 0.4  # In pixels.
_ROD = 1.7  # A rod, bent or not, has the area of a disk that is more than this many times as wide.
_WIDE, _LEAST_DEPTH, _CERTAIN = 0.7, 2, 0.92  # As a share of the radius, in pixels, and in belief.
_FULL_DISK, _ROUND_DISK = 0.98, 0.3  # The fullness and the elongation of a disk that lies alone.
_CRUMB = 8  # A region may take in many neighbors at once if they are this many times smaller.


class Pairs(NamedTuple):
    """The ``small`` and the ``large`` region of each pair, and the ``clues`` to whether they are one object.

    A seamless pair has neither a neck nor a valley, or lies in a lone disk, and is one. A pinched pair has a deep
    neck, and is two.
    """

    small: np.ndarray
    large: np.ndarray
    clues: Clues
    is_seamless: np.ndarray
    is_pinched: np.ndarray


class Regions(NamedTuple):
    """The regions' ``numbers``, and the ``clues`` to whether each is an object. A wide and certain one plainly is."""

    numbers: np.ndarray
    clues: Clues
    is_plain: np.ndarray


class RegionGraph:
    """Regions, which begin as the fragments, and the borders between them. Region 0 is the ground.

    All that is known of a region or a border is a sum or a maximum over its pixels, so joining never reads the image.
    ``owners`` gives each fragment's region. A shape's misfit is how unlike an ellipse it is.
    """

    def __init__(self, fragments: Fragments, grid: Grid) -> None:
        labels, inside = fragments.labels, fragments.labels > 0
        n_regions, members = int(labels.max()) + 1, labels[inside]
        self.owners = np.arange(n_regions)
        self._grid, self._radius = grid, fragments.radius
        self._sureness = float(np.exp(-fragments.doubt / _SLIGHT_DOUBT))
        self._usual_belief = float(fragments.belief[inside].mean())
        self._moments = grid.moments(labels, n_regions)
        self._belief_sums = np.bincount(members, fragments.belief[inside], n_regions)
        self._rim_pixels = np.bincount(labels[grid.rim], minlength=n_regions)
        self._depths = greatest(members, fragments.depths[inside], n_regions)
        self._best_beliefs = greatest(members, fragments.belief[inside], n_regions)

        # Most connected parts of the mask are single objects, so they show whether these are round or long.
        parts, n_parts = ndimage.label(inside)
        moments = grid.moments(parts, n_parts + 1)[1:]
        fullness, elongation = self._shapes(moments)
        self._usual_elongation = weighted_median(elongation, np.sqrt(moments[:, 0, 0]))
        is_disk = (fullness > _FULL_DISK) & (elongation < _ROUND_DISK)
        self._is_in_disk = is_disk[greatest(members, parts[inside] - 1, n_regions)]
        self._usual_misfit = weighted_median(np.sqrt(1 - fullness), np.sqrt(moments[:, 0, 0]))

        self._set_borders(*_faces(fragments, grid))
        areas, _, steps = self._border_sums[self._ends[0] == 0].sum(axis=0)
        self._usual_step = max(steps / max(areas, 1e-9), 1e-3)  # Of the tone, from an object to the ground.

    def neighbors(self) -> Pairs:
        """The pairs of regions that touch."""
        n_pixels, inner = np.maximum(self._moments[:, 0, 0], 1), self._ends[0] > 0
        first, second = self._ends[:, inner]
        small, large = np.where(n_pixels[first] <= n_pixels[second], [first, second], [second, first])
        areas, belief_sums, step_sums = self._border_sums[inner].T
        beliefs, border_beliefs = self._belief_sums / n_pixels, belief_sums / areas
        n_together = n_pixels[small] + n_pixels[large]
        own_fullness = self._shapes(self._moments)[0]
        fullness, elongation = self._shapes(self._moments[small] + self._moments[large])
        fullness_apart = ((n_pixels * own_fullness)[[small, large]].sum(axis=0) / n_together).clip(max=1)

        # A neck is how much shallower the border lies than the thinner region. Half a pixel allows for the grid.
        lesser_depth, greater_depth = np.sort(self._depths[[small, large]], axis=0) + 0.5
        border_depth = self._border_depths[inner] + 0.5
        narrowing = np.maximum(lesser_depth - border_depth, 0)
        neck = np.sqrt(narrowing / lesser_depth)
        no_neck = np.exp(-((neck / _SLIGHT_NECK) ** 2))
        clues = {
            "neck in a sure mask": neck * self._sureness,
            "neck in pixels, in a sure mask": np.log1p(narrowing) * self._sureness,
            "width of the border": border_depth / greater_depth,
            "no neck": no_neck,
            "no neck, but a misfit": no_neck * np.sqrt(1 - fullness),
            "no neck, among long objects": no_neck * self._usual_elongation,
            "width": np.minimum(lesser_depth / self._radius, 1),
            "thinness": 1 / lesser_depth,
            "misfit apart": np.sqrt(1 - fullness_apart),
            "size": np.log(self._grid.radii(n_together) / self._radius).clip(-1, 0.8),
            "elongation": elongation,
            "elongation among long objects": elongation * self._usual_elongation,
            "among long objects": np.full(len(small), self._usual_elongation),
            "valley": np.minimum(beliefs[small], beliefs[large]) - border_beliefs,
            "belief on the border": border_beliefs - self._usual_belief,
            "difference in belief": np.abs(beliefs[small] - beliefs[large]),
            "step in tone": np.minimum(step_sums / areas / self._usual_step, 2),
        }
        # Plain cases need no weighing, which could go wrong for shapes unlike any that the weights learned from.
        is_rod = self._grid.radii(n_together) > _ROD * greater_depth
        is_seamless = narrowing < np.maximum(np.where(is_rod, _NO_NECK_IN_ROD, _NO_NECK) * lesser_depth, _GRID_NOISE)
        is_seamless &= clues["valley"] < np.where(is_rod, _NO_VALLEY_IN_ROD, _NO_VALLEY)
        is_seamless |= self._is_in_disk[small]  # Such as a coin, whose relief has valleys.
        is_pinched = (narrowing > np.maximum(_DEEP_NECK * lesser_depth, 2)) & (2 * lesser_depth > self._radius)
        return Pairs(small, large, clues, is_seamless, is_pinched)

    def join_best(self, pairs: Pairs, scores: np.ndarray) -> bool:
        """Of the pairs with a positive score, join those that have no better partners. Returns whether any were."""
        small, large, scores = pairs.small, pairs.large, np.where(pairs.is_pinched, -np.inf, scores)
        scores = np.where(pairs.is_seamless, np.logaddexp(0, scores), scores)  # Positive, and in the same order.
        n_regions, n_pixels = len(self.owners), self._moments[:, 0, 0]
        ranks = np.argsort(np.argsort(scores, kind="stable")) + 1  # They never tie.
        best = greatest(np.concatenate([small, large]), np.tile(ranks, 2), n_regions)
        is_wanted = (ranks == best[large]) | (_CRUMB * n_pixels[small] <= n_pixels[large])
        chosen = (scores > 0) & (ranks == best[small]) & is_wanted
        if not chosen.any():
            return False
        targets = np.arange(n_regions)
        targets[small[chosen]] = large[chosen]
        while (targets[targets] != targets).any():  # A region that takes in a crumb may be taken in itself.
            targets = targets[targets]

        gone = small[chosen]
        for sums in (self._moments, self._belief_sums, self._rim_pixels):
            np.add.at(sums, targets[gone], sums[gone])
            sums[gone] = 0
        self._depths = greatest(targets, self._depths, n_regions)
        self._best_beliefs = greatest(targets, self._best_beliefs, n_regions)
        self.owners = targets[self.owners]
        self._set_borders(targets[self._ends], self._border_sums, self._border_depths)
        return True

    def regions(self) -> Regions:
        """The regions that are left."""
        left = np.flatnonzero(self._moments[:, 0, 0])
        fullness, elongation = self._shapes(self._moments[left])
        areas, _, step_sums = self._border_sums.T
        outlines = np.maximum(self._around(areas)[left], 1e-9)
        width = np.log((self._depths[left] / self._radius).clip(1 / 3, 1))
        clues = {
            "width": width,
            "width in a sure mask": width * self._sureness,
            "few pixels": self._moments[left, 0, 0] ** -0.5,
            "among small objects": np.full(len(left), 1 / max(self._radius, 1)),
            "best belief": self._best_beliefs[left],
            "misfit": np.sqrt(1 - fullness),
            "elongation": elongation,
            "elongation among long objects": elongation * self._usual_elongation,
            "step in tone": np.log(self._around(step_sums)[left] / outlines / self._usual_step + 0.1),
            "free outline": self._around(areas * (self._ends[0] == 0))[left] / outlines,
            "cut off": 1.0 * (self._rim_pixels[left] > 0),
            "among long objects": np.full(len(left), self._usual_elongation),
            "among misfits": np.full(len(left), self._usual_misfit),
            "in a sure mask": np.full(len(left), self._sureness),
        }
        is_wide = self._depths[left] > max(_WIDE * self._radius, _LEAST_DEPTH)
        return Regions(left, clues, is_wide & (self._best_beliefs[left] > _CERTAIN))

    def _shapes(self, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        fullness, elongation = self._grid.ellipses(moments)
        return fullness, np.minimum(elongation, _LONG)

    def _around(self, values: np.ndarray) -> np.ndarray:
        """For each region, the sum of a value over its borders."""
        return np.bincount(self._ends.reshape(-1), np.tile(values, 2), len(self.owners))

    def _set_borders(self, ends: np.ndarray, sums: np.ndarray, depths: np.ndarray) -> None:
        """Pool the pieces of border that lie between the same two regions. The lesser number becomes the first end."""
        between = ends[0] != ends[1]
        low, high = np.sort(ends[:, between], axis=0).astype(np.int64)
        keys, borders = np.unique(low * len(self.owners) + high, return_inverse=True)
        self._ends = np.array(np.divmod(keys, len(self.owners)))
        self._border_sums = np.column_stack([np.bincount(borders, each, len(keys)) for each in sums[between].T])
        self._border_depths = greatest(borders, depths[between], len(keys))


def _faces(fragments: Fragments, grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of each face between two labels: the labels; its area, also times the belief and the tone's slope; its depth."""
    ends, sums, depths = [], [], []
    for axis, step in enumerate(grid.steps):
        maps = fragments.labels, grid.valid, fragments.belief, fragments.tone, fragments.depths
        labels, valid, *values = (np.moveaxis(each, axis, 0) for each in maps)
        at = np.nonzero((labels[1:] != labels[:-1]) & valid[1:] & valid[:-1])
        label, belief, tone, depth = (np.array([each[:-1][at], each[1:][at]]) for each in (labels, *values))
        ends.append(label)
        sums.append(np.column_stack([np.ones(len(at[0])), belief.mean(axis=0), np.ptp(tone, axis=0) / step]) / step)
        depths.append(depth.min(axis=0))
    return np.concatenate(ends, axis=1), np.concatenate(sums), np.concatenate(depths)
