"""Time the operators on color beside scikit-image or SciPy on the same picture in gray, and on ten times the pixels.

The ratios are for 0.4 megapixels of scikit-image's photographs. The scaling is the cost for each pixel at 4 megapixels
over that at 0.4, on two pictures: a mosaic of BSDS500 photographs against its ten parts, and the small picture
against ten copies in other colors, which have eight times as many. A time is the least processor time of three runs,
in turns with its peer. Needs SKCOLORMORPH_DATA.

With --large, it times the watershed and the vector median beside OpenCV, on the six Kodak photographs as one image,
and the fit of a projection on 100 bands of Indian Pines.
"""

import argparse
import sys
import time
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import cv2
import numpy as np
from scipy import ndimage
from skimage import color, data, util
from skimage import morphology as skimage
from sklearn.decomposition import PCA
from threadpoolctl import threadpool_limits

from skcolormorph import ProjectionOrdering
from skcolormorph import morphology as mm
from skcolormorph._base.footprints import all_lines
from skcolormorph.io import imread
from skcolormorph.segmentation import watershed

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import data_folder

DISK, HIT = skimage.disk(7), np.pad(np.ones((3, 3), bool), 1)


def from_border(gray, method):
    seed = gray.copy()
    seed[1:-1, 1:-1] = gray.max() if method == "erosion" else gray.min()
    return skimage.reconstruction(seed, gray, method)


def holes(image):
    return np.indices(image.shape[:2]).sum(axis=0) % 100 > 9


def nearest(gray):
    return gray[*ndimage.distance_transform_edt(~holes(gray), return_distances=False, return_indices=True)]


def attribute(name, threshold):
    return partial(mm.attribute_opening, attribute=name, threshold=threshold)


PAIRS = {
    "area": (attribute("area", 64), skimage.area_opening),
    "five_areas": (attribute("area", [4, 16, 64, 256, 1024]), skimage.area_opening),
    "diameter": (attribute("diameter", 8), skimage.diameter_opening),
    "height": (attribute("height", 10), partial(skimage.h_maxima, h=25)),
    "elongation": (attribute("elongation", 3), skimage.area_opening),
    "grain_filter": (mm.grain_filter, lambda gray: skimage.area_closing(skimage.area_opening(gray))),
    "local_maxima": (mm.local_maxima, skimage.local_maxima),
    "h_maxima": (partial(mm.h_maxima, h=10), partial(skimage.h_maxima, h=25)),
    "fill_holes": (mm.fill_holes, partial(from_border, method="erosion")),
    "clear_border": (mm.clear_border, partial(from_border, method="dilation")),
    "directional_opening": (
        partial(mm.directional_opening, length=9),
        lambda gray: np.max([skimage.opening(gray, line) for line in all_lines(9, 2)], axis=0),
    ),
    "hit_or_miss": (
        partial(mm.hit_or_miss, hit=HIT),
        lambda gray: np.maximum(skimage.erosion(gray, HIT) - skimage.dilation(gray, ~HIT).astype(float), 0),
    ),
    "subtract_background": (
        partial(mm.subtract_background, footprint=DISK),
        partial(skimage.white_tophat, footprint=DISK),
    ),
    "fill_missing": (lambda image: mm.fill_missing(image, mask=holes(image)), nearest),
}


def seconds(*calls):
    def once(call):
        start = time.process_time()
        call()
        return time.process_time() - start

    return np.min([[once(call) for call in calls] for _ in range(3)], axis=0)


def pictures(rows):
    photographs = data.astronaut(), data.coffee(), data.stereo_motorcycle()[0]
    small = np.hstack([each[:rows, 100 : 101 + rows * 5 // 6] for each in photographs])
    turns = [np.roll(small, k, axis=-1) if k < 3 else np.roll(small[..., ::-1], k, axis=-1) for k in range(5)]
    return small, np.vstack([np.hstack([each, 255 - each]) for each in turns])


def mosaic(rows):
    photographs = map(imread, sorted((data_folder("bsds500") / "images" / "train").glob("*.jpg"))[:60])
    wide = cycle(each for each in photographs if each.shape[1] > each.shape[0])
    whole = np.vstack([np.hstack(list(islice(wide, 5))) for _ in range(6)])
    whole = whole[: rows * 9 // 4 * 2, : rows * 9 // 8 * 5].copy()
    return whole, [part.copy() for half in np.split(whole, 2) for part in np.split(half, 5, axis=1)]


def on_each(operator, images):
    for image in images:
        operator(image)


def time_small(names, rows):
    (small, copies), (whole, parts) = pictures(rows), mosaic(rows)
    gray = util.img_as_ubyte(color.rgb2gray(small))
    print(f"{'':22}{'ms':>8}{'peer':>8}{'ratio':>8}{'in gray':>9}{'mosaic':>9}{'copies':>9}")
    for name in names:
        ours, peer = PAIRS[name]
        calls = [partial(ours, image) for image in (small, gray, copies, whole)]
        own, in_gray, tenfold, at_once, apart, other = seconds(
            *calls, partial(on_each, ours, parts), partial(peer, gray)
        )
        ratios = f"{own / other:8.2f}{in_gray / other:9.2f}{at_once / apart:9.2f}{tenfold / own / 10:9.2f}"
        print(f"{name:22}{1000 * own:8.1f}{1000 * other:8.1f}{ratios}", flush=True)


def large_pairs(side):
    photographs = [imread(path) for path in sorted(data_folder("photos").glob("kodak*.png"))]
    image, rng = np.vstack([np.hstack(photographs[:3]), np.hstack(photographs[3:])]), np.random.default_rng(0)
    markers = np.zeros(image.shape[:2], np.int32)
    markers.flat[rng.choice(markers.size, 1500, replace=False)] = np.arange(1, 1501)
    cube = np.load(data_folder("indian-pines") / "Indian_pines_corrected.npy")[..., :100]
    tiled = np.pad(cube, [(0, side), (0, side), (0, 0)], "wrap")[:side, :side].copy()
    cubes = {"tiled": tiled, "with noise": tiled + rng.integers(8, size=tiled.shape).astype(tiled.dtype)}
    cubes["as float32"] = (cubes["with noise"] / 10_000).astype(np.float32)
    pairs = {
        "watershed / cv2.watershed": (partial(watershed, image, markers), lambda: cv2.watershed(image, markers.copy())),
        "vector_median / cv2.medianBlur": (
            partial(mm.vector_median, image, np.ones((3, 3))),
            partial(cv2.medianBlur, image, 3),
        ),
    }
    for name, each in cubes.items():
        orderings = ProjectionOrdering(), ProjectionOrdering(PCA(svd_solver="full"))
        pairs[f"projection, {name} / by a full SVD"] = tuple(partial(ordering.fit, [each]) for ordering in orderings)
    return pairs


def time_large(side):
    """Each call is repeated before its peer's turn, so that neither is timed on a cold cache."""
    cv2.setNumThreads(1)
    with threadpool_limits(1):
        for name, (ours, peer) in large_pairs(side).items():
            own, other = 1000 * seconds(ours, ours, peer, peer).reshape(2, 2).min(axis=1)
            print(f"{name:42}{own:8.1f} ms{other:8.1f} ms{own / other:8.2f} x", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(PAIRS)} (default: all)")
    parser.add_argument("--rows", type=int, default=400, help="of the small picture, up to 400")
    parser.add_argument("--large", type=int, nargs="?", const=512, metavar="SIDE", help="of the image of many bands")
    args = parser.parse_args()
    if unknown := set(args.names) - set(PAIRS):
        parser.error(f"unknown operators {sorted(unknown)}: choose from {', '.join(PAIRS)}")
    if args.large:
        time_large(args.large)
    else:
        time_small(args.names or PAIRS, args.rows)
