"""Made-up scenes of objects with their true outlines, strokes drawn from any outlines, and the score of a count."""

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

KINDS = (
    *("disks", "dots", "clumps", "chains", "packed", "ellipses", "rods", "bent rods", "rings", "squares"),
    *("mixed sizes", "two sizes", "mixed shapes", "balls"),
)


def _shape(kind, size, rng):
    """One object's mask, at a random angle. Its width is about twice the size."""
    size *= np.exp(rng.uniform(-0.9, 0.9)) if kind == "mixed sizes" else rng.uniform(0.85, 1.15)
    if kind == "dots":
        size = 1 + size / 6
    if kind == "two sizes":
        size = rng.uniform(25, 70) if rng.random() < 0.05 else rng.uniform(2.6, 7)
    if kind == "mixed shapes":
        kind = rng.choice(["disks", "disks", "ellipses", "rods", "rings"])
    reach = int((5.5 if "rods" in kind else 2.5) * size) + 2
    if kind == "balls":
        return np.linalg.norm(np.indices((2 * reach + 1,) * 3) - reach, axis=0) < size
    rows, cols = np.indices((2 * reach + 1,) * 2) - reach + rng.random((2, 1, 1))
    angle = rng.uniform(0, np.pi)
    along, across = rows * np.cos(angle) + cols * np.sin(angle), cols * np.cos(angle) - rows * np.sin(angle)
    radius = np.hypot(along, across)
    if kind == "ellipses":
        return np.hypot(along / rng.uniform(1.2, 2.4), across) < 0.8 * size
    if kind in ("rods", "bent rods"):
        across = across - (kind == "bent rods") * rng.uniform(0.03, 0.1) * along**2 / size
        return np.hypot(np.maximum(np.abs(along) - rng.uniform(1, 4.5) * size, 0), across) < 0.4 * size
    if kind == "rings":
        return (radius < 1.3 * size) & (radius > rng.uniform(0.45, 1) * size)
    if kind == "squares":
        return np.maximum(np.abs(along) / rng.uniform(1, 1.6), np.abs(across)) < 0.8 * size
    return radius < size


def _touching_disks(kind, rng):
    """Disks in chains, or in patches of a lattice. A pixel belongs to the nearest center."""
    radius = rng.uniform(6, 18)
    step, centers = radius * rng.uniform(1.45 if kind == "chains" else 1.85, 2), []
    if kind == "chains":
        for row in np.arange(20, 290, 5 * radius):
            columns = np.arange(rng.uniform(0, 40), 290, step)
            centers += [(row + 0.1 * radius * rng.normal(), at) for at in columns if rng.random() < 0.85]
    else:
        shift = rng.choice([0, 0.5])
        for row, column in np.ndindex(int(200 / step), int(200 / step)):
            if rng.random() < 0.93:
                centers.append((40 + step * row * np.sqrt(1 - shift**2), 40 + step * (column + shift * (row % 2))))
    distances, nearest = KDTree(centers).query(np.moveaxis(np.indices((290, 290)), 0, -1))
    return (nearest + 1) * (distances < radius)


def _scattered(kind, rng):
    is_volume = kind == "balls"
    truth = np.zeros((40, 64, 64) if is_volume else (320, 320), np.int32)
    size, taken, areas = rng.uniform(5, 8) if is_volume else rng.uniform(7, 18), truth > 0, [0]
    coverage = rng.uniform(0.06, 0.2 if "rods" in kind or is_volume else 0.35) + 0.12 * (kind == "clumps")
    overlap = 0.25 if kind == "clumps" else 0.04
    for _ in range(200 if kind == "dots" else 600):
        mask = _shape(kind, size, rng)
        mask = mask[ndimage.find_objects(mask.view(np.uint8))[0]]
        corner = rng.integers(np.subtract(truth.shape, mask.shape))
        box, solid = tuple(map(slice, corner, corner + mask.shape)), ndimage.binary_fill_holes(mask)
        others, shared = np.unique(truth[box][solid & (truth[box] > 0)], return_counts=True)
        if (taken[box] & solid).sum() <= overlap * mask.sum() and (shared <= overlap * np.take(areas, others)).all():
            truth[box][mask & ~taken[box]] = len(areas)
            taken[box] |= solid
            areas.append(mask.sum())
        if taken.mean() > coverage:
            break
    return truth[:, 4:-4, 4:-4] if is_volume else truth[15:-15, 15:-15]


def outlines(kind, rng):
    """Numbered objects that touch here and there, or in clumps overlap. The border cuts some of them off."""
    truth = _touching_disks(kind, rng) if kind in ("chains", "packed") else _scattered(kind, rng)
    return np.where(
        np.bincount(truth.ravel())[truth] >= (8 if kind == "dots" else 20), truth, 0
    )  # Nobody would count a sliver.


def picture(truth, rng):
    """A blurred and noisy color image of some outlines, in which each object has a shade of its own.

    In some scenes seams show between objects, the light is uneven, or some objects have the opposite contrast.
    """
    ground = rng.uniform(0.2, 0.8, 3)
    contrast = np.where(ground > 0.5, -1, 1) * rng.uniform(0.1, 0.4, 3)
    signs = np.where(rng.random(truth.max()) < rng.choice([0, 0, 0, 0.3]), -0.6, 1)
    shades = np.append(0, signs * rng.uniform(0.75, 1.15, truth.max()))[truth]
    is_seam = (ndimage.minimum_filter(truth, 3) > 0) & (ndimage.maximum_filter(truth, 3) != truth)
    shades *= 1 - rng.choice([0, 0.3, 0.6]) * is_seam
    shades += rng.choice([0, 0, 0.6]) * np.linspace(-0.5, 0.5, truth.shape[-1])
    mottle = ndimage.gaussian_filter(rng.normal(size=truth.shape), rng.uniform(1, 3))
    amount = ndimage.gaussian_filter(shades, rng.uniform(0.5, 1.2)) + rng.uniform(0, 0.2) * mottle / mottle.std()
    image = ground + amount[..., None] * contrast + rng.normal(0, rng.uniform(0.01, 0.08), (*truth.shape, 3))
    return np.rint(255 * image.clip(0, 1)).astype(np.uint8)


def draw_strokes(truth, rng, n_pixels=250):
    """Short straight lines: 1 on the background and 2 on objects, each until it has so many pixels."""
    strokes = np.zeros(truth.shape, np.uint8)
    for label, region in enumerate([truth == 0, truth > 0], 1):
        region = ndimage.binary_erosion(region)
        places = np.argwhere(region)
        for start in places[rng.integers(len(places), size=100)]:
            direction = rng.normal(size=truth.ndim)
            line = np.rint(start + np.outer(np.arange(-15, 16), direction / np.linalg.norm(direction))).astype(int)
            line = line[((line >= 0) & (line < truth.shape)).all(axis=1)]
            strokes[*line[region[*line.T]].T] = label
            if np.count_nonzero(strokes == label) >= n_pixels:
                break
    return strokes


def matches(truth, found):
    """For each number in `found`, whether that object overlaps a true one with an IoU above a half."""
    shared = np.zeros((int(truth.max()) + 1, int(found.max()) + 1))
    np.add.at(shared, (truth, found), 1)
    either = shared.sum(axis=0) + shared.sum(axis=1, keepdims=True) - shared
    return np.append(False, (2 * shared > either)[1:, 1:].any(axis=0))


def score(truth, found):
    """The F1 of the objects, and the relative error of their count."""
    n_true, n_found = (len(np.unique(each[each > 0])) for each in (truth, found))
    return 2 * matches(truth, found).sum() / (n_true + n_found), abs(n_found - n_true) / n_true
