"""The operators as the paper defines them, slowly, on whole numbers so that nothing is rounded."""

import numpy as np
from scipy import ndimage

FOOTPRINTS = {
    "cross": ndimage.generate_binary_structure(2, 1),
    "square": np.ones((3, 3), bool),
    "even": np.ones((2, 2), bool),
    "lopsided": np.array([[1, 0, 0, 1], [0, 1, 1, 0], [0, 0, 1, 0]], bool),
    "wider than the image": np.ones((1, 21), bool),
}


def scenes(rng, ticks=12, shape=(7, 8)):
    """Pairs of angles and mask. So few distinct angles make ties and opposite angles common."""
    everywhere = np.ones(shape, bool)
    yield rng.integers(ticks, size=shape), everywhere
    yield rng.integers(-ticks // 4, ticks // 4 + 1, size=shape) % ticks, everywhere
    yield rng.integers(-ticks // 6, ticks // 6 + 1, size=shape) % ticks, rng.random(shape) < 0.8
    yield rng.integers(ticks, size=shape), rng.random(shape) < 0.5


def cells(footprint):
    return np.argwhere(footprint) - np.array(footprint.shape) // 2


def window(angles, mask, x, offsets):
    places = [tuple(y) for y in x + offsets if (y >= 0).all() and (y < angles.shape).all()]
    return [int(angles[y]) for y in places if mask[y]]


def distance(a, b, period):
    return min((a - b) % period, (b - a) % period)


def arc(values, omega, period):
    """The two ends of the one shortest arc that holds the values, if it is at most omega long."""
    lengths = {start: max((value - start) % period for value in values) for start in values}
    starts = [start for start, length in lengths.items() if length == min(lengths.values())]
    if len(starts) == 1 and lengths[starts[0]] <= omega:
        return starts[0], (starts[0] + lengths[starts[0]]) % period
    return None


def nearest(values, angle, period):
    return min(values, key=lambda value: distance(value, angle, period), default=angle)


def each_window(rule, angles, mask, offsets, masked):
    out = np.full(angles.shape, masked, float)
    for x in np.argwhere(mask):
        out[tuple(x)] = rule(int(angles[tuple(x)]), window(angles, mask, x, offsets))
    return out


def gradient(angles, footprint, period, mask):
    def rule(angle, values):
        return np.ptp([distance(angle, value, period) for value in values] or [0]) / 2

    return each_window(rule, angles, mask, cells(footprint)[cells(footprint).any(axis=1)], 0)


def tophat(angles, footprint, period, mask):
    out, offsets = np.zeros(angles.shape), cells(footprint)
    for x in np.argwhere(mask):
        origins = [z for z in x - offsets if (z >= 0).all() and (z < angles.shape).all() and mask[tuple(z)]]
        windows = [window(angles, mask, z, offsets) for z in origins]
        out[tuple(x)] = min((max(distance(angles[tuple(x)], y, period) for y in each) for each in windows), default=0)
    return out


def center(angles, footprint, period, mask, omega=None, conditional=True):
    def rule(angle, values):
        if not conditional:
            return nearest(values, angle, period)
        ends = arc(values, period / 2 if omega is None else omega, period)
        if ends is None or (angle - ends[0]) % period <= (ends[1] - ends[0]) % period:
            return angle
        return nearest([value for value in values if value in ends], angle, period)

    return each_window(rule, angles, mask, cells(footprint)[cells(footprint).any(axis=1)], angles)


def median(angles, footprint, period, mask):
    def cost(candidate, angle, values):
        return sum(distance(candidate, v, period) for v in values), distance(candidate, angle, period)

    def rule(angle, values):
        return min(values, key=lambda candidate: cost(candidate, angle, values), default=angle)

    return each_window(rule, angles, mask, cells(footprint), angles)


def _end(which, angles, offsets, period, mask, omega):
    def rule(angle, values):
        ends = arc(values, period / 2 if omega is None else omega, period)
        return angle if ends is None else ends[which]

    return each_window(rule, angles, mask, offsets, angles)


def pseudo_erosion(angles, footprint, period, mask, omega=None):
    return _end(0, angles, cells(footprint), period, mask, omega)


def pseudo_dilation(angles, footprint, period, mask, omega=None):
    return _end(1, angles, -cells(footprint), period, mask, omega)


def pseudo_opening(angles, *arguments, **options):
    return pseudo_dilation(pseudo_erosion(angles, *arguments, **options), *arguments, **options)


def pseudo_closing(angles, *arguments, **options):
    return pseudo_erosion(pseudo_dilation(angles, *arguments, **options), *arguments, **options)


def binary_opening(members, footprint, mask, connected):
    """The union of the placements on a valid pixel whose valid pixels are all members."""
    opened = np.zeros(members.shape, bool)
    for z in np.ndindex(members.shape):
        places = [tuple(y) for y in z + cells(footprint) if (y >= 0).all() and (y < members.shape).all()]
        if mask[z] and all(members[y] for y in places if mask[y]):
            for y in places:
                opened[y] = mask[y]
    if connected:
        return ndimage.binary_propagation(opened, np.ones((3,) * members.ndim), members & mask)
    return opened


def labeled_opening(angles, footprint, period, mask, omega, step, connected):
    sets = [(angles - start) % period <= omega for start in range(0, period, step)]
    return np.any([binary_opening(members, footprint, mask, connected) for members in sets], axis=0)


def cyclic_opening(angles, footprint, period, mask, n_sectors, connected):
    labels = np.where(mask, angles * n_sectors // period, -1)
    for label in range(n_sectors):
        members = labels == label
        labels[members & ~binary_opening(members, footprint, mask, connected)] = n_sectors
    return labels


def weighted(name, angles, footprint, period, mask, weights):
    """The gradient, top-hat or median, where a distance counts as much as the lesser of two weights, or the other's."""
    places, offsets = np.arange(angles.size).reshape(angles.shape), cells(footprint)
    a, w, out = angles.ravel(), weights.ravel(), angles * float(name == "median")

    def apart(x, y):
        return distance(a[x], a[y], period) * min(w[x], w[y])

    for at in np.argwhere(mask):
        x, ys = places[tuple(at)], window(places, mask, at, offsets)
        if name == "gradient":
            out.flat[x] = np.ptp([apart(x, y) for y in ys if y != x] or [0]) / 2
        elif name == "tophat":
            origins = [z for z in at - offsets if (z >= 0).all() and (z < angles.shape).all() and mask[tuple(z)]]
            out.flat[x] = min((max(apart(x, y) for y in window(places, mask, z, offsets)) for z in origins), default=0)
        else:
            sums = {y: sum(w[z] * distance(a[y], a[z], period) for z in ys) for y in ys if w[y]}
            out.flat[x] = a[min(sums, key=lambda y: (sums[y], distance(a[x], a[y], period)), default=x)]
    return out


def turn(start, end, period):
    return (end - start + period // 2) % period - period // 2


def advance(seed, angles, footprint, period, mask, omega, sign):
    """Turn the seeds that lie behind their angles as far as a neighbor's seed, until none moves."""
    places, a = np.arange(angles.size).reshape(angles.shape), angles.ravel()
    widest = min(omega, period // 2 - 1)
    mask = mask & (abs(turn(angles, seed, period)) <= widest)
    leads, before = sign * turn(angles, seed, period).ravel(), None
    while not np.array_equal(leads, before):
        before = leads.copy()
        for at in np.argwhere(mask):
            x = places[tuple(at)]
            for y in window(places, mask, at, -cells(footprint)):
                if distance(a[x], a[y], period) <= widest:
                    leads[x] = max(leads[x], min(0, sign * turn(a[x], a[y], period) + before[y]))
    return np.where(mask, (angles + sign * leads.reshape(angles.shape)) % period, seed), mask


def pseudo_reconstruction(seed, angles, sign, footprint, period, mask, omega):
    active = advance(seed, angles, footprint, period, mask, omega, sign)[1]
    start = np.where(active & (sign * turn(angles, seed, period) > 0), angles, seed)
    return np.where(active, advance(start, angles, footprint, period, mask, omega, sign)[0], angles)


def pseudo_leveling(angles, marker, period, mask, omega):
    for sign in (1, -1):
        marker, active = advance(marker, angles, np.ones((3,) * angles.ndim), period, mask, omega, sign)
    return np.where(active, marker, angles)
