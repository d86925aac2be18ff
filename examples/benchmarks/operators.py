"""Time every operator on color beside the fastest of its peers, and on ten times the pixels.

The ratios are for 0.4 megapixels of scikit-image's photographs, which the peers filter channel by channel. The scaling
is the cost for each pixel at 4 megapixels over that at 0.4: a mosaic of BSDS500 photographs against its ten parts. A
time is the least processor time of several runs on one thread, in turns with its peers. Of two operators that are each
other's dual, only one is timed. Needs the ``benchmark`` extra and SKCOLORMORPH_DATA.
"""

import argparse
import sys
import time
from functools import partial, reduce
from itertools import cycle, islice
from pathlib import Path

import cv2
import diplib
import numpy as np
from scipy import ndimage
from skimage import data
from skimage import morphology as skimage
from skimage.filters import rank

from skcolormorph import morphology as mm
from skcolormorph._base.footprints import all_lines
from skcolormorph.io import imread

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import data_folder

DISK, LARGE_DISK, SQUARE = skimage.disk(3), skimage.disk(7), np.ones((3, 3), np.uint8)
HIT, LINES = np.pad(SQUARE, 1), [np.uint8(line) for line in all_lines(9, 2)]
CV2, DIP, SKIMAGE = "OpenCV", "DIPlib", "scikit-image"


def per_channel(operator, *args):
    return lambda image: [operator(np.ascontiguousarray(image[..., channel]), *args) for channel in range(3)]


def element(footprint, kind=diplib.SE):
    return kind(diplib.Image(footprint > 0))


def opencv(*operations, footprint=DISK):
    """OpenCV's morphological operations, one after the other."""

    def apply(image):
        for operation in operations:
            image = cv2.morphologyEx(image, operation, footprint)
        return image

    return apply


def occo(image):
    one, other = opencv(cv2.MORPH_OPEN, cv2.MORPH_CLOSE)(image), opencv(cv2.MORPH_CLOSE, cv2.MORPH_OPEN)(image)
    return cv2.addWeighted(one, 0.5, other, 0.5, 0)


def alternate(image):
    for size in (1, 2):
        for operation in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE):
            image = cv2.morphologyEx(image, operation, DISK, iterations=size)
    return image


def toggle(image):
    upper, lower = cv2.dilate(image, DISK), cv2.erode(image, DISK)
    return cv2.copyTo(upper, cv2.compare(upper - image, image - lower, cv2.CMP_LT), lower)


def from_border(gray, direction):
    seed = gray.copy()
    seed[1:-1, 1:-1] = 255 if direction == "erosion" else 0
    return diplib.MorphologicalReconstruction(seed, gray, 1, direction)


def holes(image):
    return np.indices(image.shape[:2]).sum(axis=0) % 100 > 9


def fill_by_scipy(image):
    return image[*ndimage.distance_transform_edt(~holes(image), return_distances=False, return_indices=True)]


def fill_by_opencv(image):
    valid = holes(image)
    _, nearest = cv2.distanceTransformWithLabels(np.uint8(~valid), cv2.DIST_L2, 5, labelType=cv2.DIST_LABEL_PIXEL)
    return image[valid].take(nearest - 1, axis=0)


def attribute(name, threshold):
    return partial(mm.attribute_opening, attribute=name, threshold=threshold)


def by_disk(operator, footprint=DISK, **options):
    return partial(operator, footprint=footprint, **options)


AREA_OPENING = {DIP: per_channel(diplib.AreaOpening, None, 64, 1)}
MEDIAN_BLUR = {CV2: partial(cv2.medianBlur, ksize=3)}
H_MAXIMA = {DIP: per_channel(lambda gray: diplib.Maxima(diplib.HMaxima(gray, 25)))}

# Each operator, and its peers. Where no library has it, the peer is the nearest thing that one has.
OPERATORS = {
    "erosion": (
        by_disk(mm.erosion),
        {CV2: opencv(cv2.MORPH_ERODE), DIP: per_channel(diplib.Erosion, element(DISK))},
    ),
    "opening": (by_disk(mm.opening), {CV2: opencv(cv2.MORPH_OPEN)}),
    "gradient": (by_disk(mm.gradient), {CV2: opencv(cv2.MORPH_GRADIENT)}),
    "white_tophat": (by_disk(mm.white_tophat), {CV2: opencv(cv2.MORPH_TOPHAT)}),
    "occo": (by_disk(mm.occo), {CV2: occo}),
    "alternating_sequential_filter": (by_disk(mm.alternating_sequential_filter), {CV2: alternate}),
    "toggle_contrast": (by_disk(mm.toggle_contrast), {CV2: toggle}),
    "subtract_background": (
        by_disk(mm.subtract_background, LARGE_DISK),
        {CV2: opencv(cv2.MORPH_TOPHAT, footprint=LARGE_DISK)},
    ),
    "hit_or_miss": (
        partial(mm.hit_or_miss, hit=HIT),
        {CV2: lambda image: cv2.subtract(cv2.erode(image, HIT), cv2.dilate(image, 1 - HIT))},
    ),
    "directional_opening": (
        partial(mm.directional_opening, length=9),
        {CV2: lambda image: reduce(cv2.max, (opencv(cv2.MORPH_OPEN, footprint=line)(image) for line in LINES))},
    ),
    "median": (
        by_disk(mm.median, LARGE_DISK),
        {
            DIP: per_channel(diplib.MedianFilter, element(LARGE_DISK, diplib.Kernel)),
            SKIMAGE: per_channel(rank.median, LARGE_DISK),
        },
    ),
    "rank_filter": (
        by_disk(mm.rank_filter, rank=7),
        {
            DIP: per_channel(diplib.RankFilter, element(DISK), 8),
            SKIMAGE: per_channel(partial(rank.percentile, p0=0.25), DISK),
        },
    ),
    "vector_median": (by_disk(mm.vector_median, SQUARE), MEDIAN_BLUR),
    "remove_impulses": (mm.remove_impulses, MEDIAN_BLUR),
    "snap_colors": (lambda image: mm.snap_colors(cv2.blur(image, (3, 3)), image, SQUARE), MEDIAN_BLUR),
    "fill_missing": (
        lambda image: mm.fill_missing(image, mask=holes(image)),
        {CV2: fill_by_opencv, "SciPy": fill_by_scipy},
    ),
    "opening_by_reconstruction": (
        by_disk(mm.opening_by_reconstruction),
        {DIP: per_channel(lambda gray: diplib.MorphologicalReconstruction(cv2.erode(gray, DISK), gray, 1))},
    ),
    "leveling": (
        by_disk(mm.leveling),
        {DIP: per_channel(lambda gray: diplib.Leveling(gray, opencv(cv2.MORPH_OPEN, cv2.MORPH_CLOSE)(gray), 1))},
    ),
    "fill_holes": (mm.fill_holes, {DIP: per_channel(from_border, "erosion")}),
    "clear_border": (mm.clear_border, {DIP: per_channel(from_border, "dilation")}),
    "local_maxima": (mm.local_maxima, {DIP: per_channel(diplib.Maxima), SKIMAGE: per_channel(skimage.local_maxima)}),
    "h_maxima": (partial(mm.h_maxima, h=10), H_MAXIMA),
    "area": (attribute("area", 64), AREA_OPENING),
    "five_areas": (attribute("area", [4, 16, 64, 256, 1024]), AREA_OPENING),
    "diameter": (attribute("diameter", 8), AREA_OPENING),
    "height": (attribute("height", 10), H_MAXIMA),
    "elongation": (attribute("elongation", 3), AREA_OPENING),
    "grain_filter": (
        mm.grain_filter,
        {DIP: per_channel(lambda gray: diplib.AreaClosing(diplib.AreaOpening(gray, None, 64, 1), None, 64, 1))},
    ),
}


def seconds(*calls, runs):
    def once(call):
        start = time.process_time()
        call()
        return time.process_time() - start

    return np.min([[once(call) for call in calls] for _ in range(runs)], axis=0)


def picture(rows):
    photographs = data.astronaut(), data.coffee(), data.stereo_motorcycle()[0]
    return np.hstack([each[:rows, 100 : 101 + rows * 5 // 6] for each in photographs])


def mosaic(rows):
    photographs = map(imread, sorted((data_folder("bsds500") / "images" / "train").glob("*.jpg"))[:60])
    wide = cycle(each for each in photographs if each.shape[1] > each.shape[0])
    whole = np.vstack([np.hstack(list(islice(wide, 5))) for _ in range(6)])
    whole = whole[: rows * 9 // 4 * 2, : rows * 9 // 8 * 5].copy()
    return whole, [part.copy() for half in np.split(whole, 2) for part in np.split(half, 5, axis=1)]


def on_each(operator, images):
    for image in images:
        operator(image)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(OPERATORS)} (default: all)")
    parser.add_argument("--rows", type=int, default=400, help="of the small picture, up to 400")
    args = parser.parse_args()
    if unknown := set(args.names) - set(OPERATORS):
        parser.error(f"unknown operators {sorted(unknown)}: choose from {', '.join(OPERATORS)}")
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    small, (whole, parts) = picture(args.rows), mosaic(args.rows)
    print(f"{'':30}{'ms':>8}  {'fastest peer':14}{'its ms':>8}{'ratio':>8}{'scaling':>9}")
    for name in args.names or OPERATORS:
        ours, peers = OPERATORS[name]
        own, *others = seconds(*(partial(call, small) for call in (ours, *peers.values())), runs=7)
        at_once, apart = seconds(partial(ours, whole), partial(on_each, ours, parts), runs=3)
        other, peer = min(zip(others, peers, strict=True))
        figures = f"{1000 * other:8.1f}{own / other:8.2f}{at_once / apart:9.2f}"
        print(f"{name:30}{1000 * own:8.1f}  {peer:14}{figures}", flush=True)
