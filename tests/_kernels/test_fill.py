"""The fill's rays and floods against a slow definition."""

from itertools import product
from math import gcd

import numpy as np
import pytest
from scipy import ndimage

from skcolormorph._kernels.flat.fill import choose_colors


def candidates_and_goal(values, clean, pixel, limit):
    """The ends of the rays, and the smooth fill."""
    span, hits = 2 if clean.ndim == 2 else 1, {}
    for move in map(np.array, product(range(-span, span + 1), repeat=clean.ndim)):
        if gcd(*move) == 1:
            ray = (pixel + count * move for count in range(1, limit // np.abs(move).max() + 1))
            ends = [q for q in ray if (q >= 0).all() and (q < clean.shape).all() and clean[tuple(q)]]
            hits |= {tuple(move): tuple(ends[0])} if ends else {}
    if not hits:
        return [], None
    opposite = {move: hits.get(tuple(-each for each in move)) for move in hits}
    contrasts = {move: np.square(values[hits[move]] - values[q]).sum() for move, q in opposite.items() if q}
    relative = {move: each / np.mean(list(contrasts.values())) for move, each in contrasts.items()}
    weights = [(0.15 + relative.get(move, 1)) ** -0.5 / np.square(q - pixel).sum() for move, q in hits.items()]
    return list(hits.values()), np.average([values[q] for q in hits.values()], axis=0, weights=weights)


@pytest.mark.parametrize("shape", [(40,), (17, 23), (6, 7, 8), (1, 30)])
@pytest.mark.parametrize("share", [0.02, 0.6])
def test_a_hole_takes_the_candidate_nearest_to_the_smooth_fill_or_else_a_nearest_donor(shape, share):
    rng = np.random.default_rng(0)
    values, donors = rng.random((*shape, 2)), rng.random(shape) < share
    donors.flat[3] = True
    holes, distances = ~donors & (rng.random(shape) < 0.6), ndimage.distance_transform_cdt(~donors)
    for pixel, source in zip(np.argwhere(holes), np.transpose(choose_colors(values, holes, donors)), strict=True):
        distance = distances[tuple(pixel)]
        candidates, goal = candidates_and_goal(values, donors, pixel, 2 * distance + 4)
        if candidates:
            errors = np.square(values - goal).sum(axis=-1)
            best_ends = [q for q in candidates if errors[q] < min(errors[q] for q in candidates) + 1e-12]
            beside = [[tuple(q) for q in np.argwhere(donors) if np.abs(q - end).sum() <= 1] for end in best_ends]
            assert tuple(source) in [min(each, key=errors.__getitem__) for each in beside]
        else:
            assert donors[tuple(source)] and np.abs(source - pixel).max() == distance
