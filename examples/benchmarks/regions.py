"""The speed of the region operators on color images, beside scikit-image's nearest functions on the same in gray.

python examples/benchmarks/regions.py
python examples/benchmarks/regions.py --worst

Times are processor time on one thread, in nanoseconds for each pixel: the least of a few runs.
With --worst, every connected operator runs on images that are made to be hard for it, in two sizes.
"""

import argparse
import time

import numpy as np
from skimage import data, filters, graph, measure, morphology, segmentation
from skimage.color import rgb2gray
from skimage.util import img_as_ubyte

from skcolormorph import circular
from skcolormorph import morphology as mm
from skcolormorph.segmentation import quasi_flat_zones, region_hierarchy, watershed


def photograph(rows, cols):
    """A photograph, mirrored until it has that size."""
    return np.pad(data.coffee(), [(0, rows), (0, cols), (0, 0)], mode="symmetric")[:rows, :cols].copy()


def seeds(image):
    markers = np.zeros(image.shape[:2], np.int32)
    grid = markers[25::50, 25::50]
    grid.flat = np.arange(1, grid.size + 1)
    return markers


def gray_gradient(gray):
    return morphology.dilation(gray) - morphology.erosion(gray)


def imposed_watershed(gray):
    markers = seeds(gray)
    wells = np.where(markers, 0, 257.0)
    relief = morphology.reconstruction(wells, np.minimum(gray_gradient(gray) + 1.0, wells), "erosion")
    return segmentation.watershed(relief, markers)


def merge_boundaries(gray):
    """Merge the basins of the gradient by the mean strength of their boundaries, for one threshold."""

    def mean_strength(regions, old, new, neighbor):
        parts = [regions[end][neighbor] for end in (old, new) if neighbor in regions[end]]
        count = sum(part["count"] for part in parts)
        return {"count": count, "weight": sum(part["count"] * part["weight"] for part in parts) / count}

    relief = filters.sobel(gray)
    basins = segmentation.watershed(relief)
    regions = graph.rag_boundary(basins, relief, connectivity=1)
    return graph.merge_hierarchical(basins, regions, 0.05, False, True, lambda *_: None, mean_strength)


def felzenszwalb(gray):
    return segmentation.felzenszwalb(gray, 100, sigma=0, min_size=1, channel_axis=None)


# Each of ours, and its peers. scikit-image has no quasi-flat zones: `label` joins equal neighbors only, and
# `felzenszwalb` joins neighbors in the order of their differences, as the zones do.
CASES = {
    "watershed, imposed minima": (
        lambda image: watershed(image, seeds(image), impose_minima=True),
        {"reconstruction and watershed": imposed_watershed},
    ),
    "quasi_flat_zones, alpha": (
        lambda image: quasi_flat_zones(image, 3),
        {"felzenszwalb": felzenszwalb, "label": lambda gray: measure.label(gray, connectivity=1)},
    ),
    "quasi_flat_zones, alpha and omega": (
        lambda image: quasi_flat_zones(image, 10, 30),
        {"felzenszwalb": felzenszwalb},
    ),
    "region_hierarchy and a cut": (
        lambda image: region_hierarchy(image).cut(20),
        {"felzenszwalb": felzenszwalb, "merge_hierarchical": merge_boundaries},
    ),
}


def spiral(side):
    """Each pixel's place along a corridor that winds from a corner to the center, from 1. Its walls are 0."""
    rows, cols = np.indices((side, side))
    ring = np.minimum.reduce([rows, cols, side - 1 - rows, side - 1 - cols])
    along = rows + cols - 2 * ring
    places = 4 * side * ring + np.where(cols >= rows, along, 4 * (side - 1 - 2 * ring) - along)
    is_door = (rows == ring + 1) & (cols == ring)
    is_open = (ring % 2 == 0) != is_door
    places = np.where(is_door & is_open, 4 * side * (ring + 1) - 1, places)
    return numbered(places, is_open)


def serpentine(side):
    """The same, of a corridor that runs to and fro."""
    rows, cols = np.indices((side, side))
    along = np.where(rows // 2 % 2, side - 1 - cols, cols)
    return numbered(rows * side + along, (rows % 2 == 0) | (along == side - 1))


def helix(side):
    """The same, of a corridor that leaves by the right border and comes back by the left, four rows lower."""
    rows, cols = np.indices((side, side))
    lap, across = np.divmod(rows - 4 * cols // side, 4)
    is_open = (across < 2) & (lap >= 0) & (lap < side // 4 - 1)
    return numbered(2 * (lap * side + cols) + across, is_open)


def numbered(places, is_open):
    result = np.zeros(places.shape)
    result[is_open] = 1 + np.argsort(np.argsort(places[is_open]))
    return result


def rings(side):
    """Nested squares, light and dark in turn, and each of another gray."""
    rows, cols = np.indices((side, side))
    ring = np.minimum.reduce([rows, cols, side - 1 - rows, side - 1 - cols])
    return side + ring * (-1.0) ** ring


def specks(side):
    """Ever stronger specks on one ground, which so has very many neighbors."""
    rows, cols = np.indices((side, side))
    return np.where((rows % 3 == 1) & (cols % 3 == 1), 1.0 + rows * side + cols, 0)


def noise(side):
    return np.random.default_rng(0).random((side, side)) * side**2


def level(image):
    """All of a corridor at the height of its highest pixel."""
    return np.where(image > 0, image.max(), 0)


def as_angles(image):
    return image * (3 / image.max())


def with_holes(image):
    return np.random.default_rng(0).random(image.shape) > 0.1


def ends(image):
    return (image == image.max()) + 2 * (image == image[image > 0].min())


HARD_IMAGES = [spiral, serpentine, helix, rings, specks, noise]
CONNECTED = {
    "reconstruction": lambda image: mm.reconstruction(image, level(image)),
    "leveling": lambda image: mm.leveling(level(image), marker=image),
    "leveling, with a slope": lambda image: mm.leveling(level(image), marker=image, slope=0.5),
    "leveling, wrapped": lambda image: mm.leveling(level(image), marker=image, mode="wrap"),
    "opening_by_reconstruction, wrapped": lambda image: mm.opening_by_reconstruction(
        image, np.ones((3, 1)), mode="wrap"
    ),
    "pseudo_reconstruction": lambda image: circular.pseudo_reconstruction(as_angles(image), as_angles(level(image))),
    "pseudo_leveling": lambda image: circular.pseudo_leveling(as_angles(level(image)), as_angles(image)),
    "local_maxima": mm.local_maxima,
    "h_maxima": mm.h_maxima,
    "fill_holes": mm.fill_holes,
    "clear_border": mm.clear_border,
    "area_opening": mm.area_opening,
    "grain_filter": mm.grain_filter,
    "grain_filter, with missing pixels": lambda image: mm.grain_filter(image, mask=with_holes(image)),
    "watershed, from two seeds": lambda image: watershed(image, ends(image), metric="precomputed"),
    "watershed, into 20 basins": lambda image: watershed(image, 20, metric="precomputed"),
    "quasi_flat_zones": lambda image: quasi_flat_zones(image, image.max() / 4, image.max() / 2),
    "region_hierarchy": region_hierarchy,
}


def worst_cases(side, repeats):
    """For each operator and image: the nanoseconds a pixel, and how many times more on 16 times the pixels."""
    pairs = [(make(side), make(4 * side)) for make in HARD_IMAGES]
    print(f"{'':36}" + "".join(f"{make.__name__:>13}" for make in HARD_IMAGES))
    for name, operator in CONNECTED.items():
        costs = [[cost(operator, image, repeats) for image in pair] for pair in pairs]
        print(f"{name:36}" + "".join(f"{large:7.0f}{large / max(small, 1):6.2f}" for small, large in costs), flush=True)


def cost(function, image, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function(image)
        times.append(time.process_time() - start)
    return 1e9 * min(times) / (image.shape[0] * image.shape[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--rows", type=int, default=400, help="of the smaller image; the larger has ten times its pixels"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--worst", type=int, nargs="?", const=256, metavar="SIDE", help="the side of the smaller hard images"
    )
    args = parser.parse_args()
    if args.worst:
        worst_cases(args.worst, args.repeats)
        return
    cols = args.rows * 3 // 2
    small, large = photograph(args.rows, cols), photograph(args.rows * 5 // 2, cols * 4)
    gray = img_as_ubyte(rgb2gray(small))
    for name, (ours, peers) in CASES.items():
        ours(small[:30, :30])  # Compiles it.
        each, at_ten = cost(ours, small, args.repeats), cost(ours, large, args.repeats)
        print(f"{name}: {each:.0f} ns, and {at_ten / each:.2f} times that on ten times the pixels", flush=True)
        for peer, function in peers.items():
            theirs = cost(function, gray, 1 if function is merge_boundaries else args.repeats)
            print(f"  {peer}: {theirs:.0f} ns; ours takes {each / theirs:.2f} of that", flush=True)


if __name__ == "__main__":
    main()
