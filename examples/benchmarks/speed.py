"""Time skcolormorph beside OpenCV, DIPlib and scikit-image, on the six Kodak photographs as one image.

Everything runs on one thread unless a row says otherwise. A time is the least processor time of several runs,
taken in turns with its peers. Needs the ``benchmark`` extra and SKCOLORMORPH_DATA.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import cv2
import diplib
import numpy as np
from skimage import color
from skimage import morphology as skimage
from threadpoolctl import threadpool_limits

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph.io import imread

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import data_folder

SQUARE = np.ones((3, 3), np.uint8)
FOOTPRINTS = {"3x3": SQUARE, **{f"disk({radius})": skimage.disk(radius) for radius in (3, 7, 25)}}


def mosaic():
    photos = [imread(path) for path in sorted(data_folder("photos").glob("kodak*.png"))]
    return np.vstack([np.hstack(photos[:3]), np.hstack(photos[3:])])


def best(*calls, runs=15, seconds=3, clock=time.process_time):
    """The least milliseconds of each call, after one untimed run."""
    times, deadline = [[] for _ in calls], time.perf_counter() + seconds * len(calls)
    for run in range(runs + 1):
        for call, taken in zip(calls, times, strict=True):
            start = clock()
            call()
            taken.append(1000 * (clock() - start))
        if run and time.perf_counter() > deadline:
            break
    return [min(taken[1:]) for taken in times]


def per_channel(operator, image, *args):
    return [operator(image[..., channel], *args) for channel in range(3)]


def noise_like(image):
    return np.random.default_rng(0).integers(0, 256, image.shape, np.uint8)


def erosion(image):
    """Erosion: milliseconds, and the multiple of OpenCV's time. Nothing is kept from one call to the next."""
    ordered, noise, tensor = cm.LexicographicOrdering().order(image), noise_like(image), diplib.Image(image, 2)
    for name, footprint in FOOTPRINTS.items():
        element = diplib.SE([3, 3], "rectangular") if name == "3x3" else diplib.SE(diplib.Image(footprint > 0))
        calls = {
            "OpenCV": partial(cv2.erode, image, footprint),
            "colors": partial(mm.erosion, image, footprint),
            "colors, uniform noise": partial(mm.erosion, noise, footprint),
            "OrderedImage": partial(mm.erosion, ordered, footprint),
        }
        times = dict(zip(calls, best(*calls.values(), runs=30), strict=True))
        (times["DIPlib"],) = best(
            lambda element=element: [diplib.Erosion(tensor(c), element) for c in range(3)], runs=3
        )
        if name != "disk(25)":  # That would take a minute.
            (times["scikit-image"],) = best(partial(per_channel, skimage.erosion, image, footprint), runs=3)
        for label, taken in times.items():
            print(f"{name:10}{label:30}{taken:9.1f} ms{taken / times['OpenCV']:9.2f} x")


def type_cases(image):
    """Each type of image, with our call on it and OpenCV's."""
    disk, deep = skimage.disk(3), image * np.uint16(256) + noise_like(image)
    floats, alpha = np.float32(deep / 65535), noise_like(image)[..., 0]
    cube = np.load(data_folder("indian-pines") / "Indian_pines_corrected.npy")[..., :100]
    bands = np.ascontiguousarray(np.tile(cube, (4, 4, 1)))
    noisy_bands = bands + np.random.default_rng(0).integers(0, 4, bands.shape, np.uint16)
    projection, red = cm.ProjectionOrdering().fit([cube]), cm.ReferenceOrdering("red")

    def erosions(ordering=None):
        return partial(mm.erosion, footprint=disk, ordering=ordering), partial(cv2.erode, kernel=disk)

    def medians(side):
        return partial(mm.median, footprint=np.ones((side, side))), partial(cv2.medianBlur, ksize=side)

    return {
        "8-bit RGB": (image, *erosions()),
        "8-bit RGBA, random alpha": (np.dstack([image, alpha]), *erosions()),
        "16 bits, random low bytes": (deep, *erosions()),
        "the same as float32": (floats, *erosions()),
        "the same, blurred": (cv2.GaussianBlur(floats, (3, 3), 1), *erosions()),
        "8-bit RGB as float32": (np.float32(image / 255), *erosions()),
        "16-bit RGBA": (np.dstack([deep, alpha * np.uint16(257)]), *erosions()),
        "100 bands": (bands, *erosions()),
        "100 bands, projection": (bands, *erosions(projection)),
        "noisy bands": (noisy_bands, *erosions()),
        "noisy bands, projection": (noisy_bands, *erosions(projection)),
        "8 bits, reference": (image, *erosions(red)),
        "16 bits, reference": (deep, *erosions(red)),
        "median, 3x3": (image, *medians(3)),
        "median, 5x5": (image, *medians(5)),
    }


def types(image):
    """Each type of image: milliseconds, OpenCV's, and their ratio. Erosions are by disk(3)."""
    for name, (given, *calls) in type_cases(image).items():
        ours, theirs = best(*(partial(call, given) for call in calls), runs=30, seconds=1)
        print(f"{name:30}{ours:8.1f} ms{theirs:8.1f} ms{ours / theirs:8.2f} x")


def missing(image):
    """An opening by disk(3) with missing pixels, as a multiple of its time without: by mask, masked array and NaN."""
    rows, cols = np.indices(image.shape[:2])
    patterns = {"corners": (rows + cols > 700) & (cols - rows < 1900), "random": noise_like(image)[..., 0] > 25}
    kinds = {
        "8-bit color": (image, None),
        "the same by a reference": (image, cm.ReferenceOrdering("red")),
        "float color": (image / 255, None),
        "8-bit gray": (image[..., :1].copy(), None),
        "float gray": (image[..., :1] / 255, None),
    }
    for kind, (given, ordering) in kinds.items():
        call = partial(mm.opening, footprint=skimage.disk(3), ordering=ordering)
        for pattern, valid in patterns.items():
            masked = np.ma.masked_array(given, np.repeat(~valid[..., None], given.shape[-1], axis=-1))
            forms = [given, masked, masked.filled(np.nan)] if given.dtype.kind == "f" else [given, masked]
            by_mask, whole, *others = best(partial(call, given, mask=valid), *(partial(call, form) for form in forms))
            print(f"{kind:26}{pattern:10}{whole:6.1f} ms" + "".join(f"{t / whole:8.2f}" for t in [by_mask, *others]))


def ties(image):
    """Of all 8-bit colors, those whose place by luminance is not their place by L*, a* and b* to 11 digits."""
    colors = (np.arange(1 << 24)[:, None] >> np.array([16, 8, 0])).astype(np.uint8)[None]

    class ByCriteria(cm.LexicographicOrdering):
        def criteria(self, colors):
            return super().criteria(colors)

    by_keys, by_criteria = (cls().order(colors).palette for cls in (cm.LexicographicOrdering, ByCriteria))
    moved = (by_keys != by_criteria).any(axis=1)
    ours, theirs = (cm.color.convert(palette[moved], "lab")[:, 0] for palette in (by_keys, by_criteria))
    print(f"{moved.sum()} change places, with colors whose L* is within {abs(ours / theirs - 1).max():.1e} of it")


def lines(image):
    """Erosion of an OrderedImage by ever longer footprints: milliseconds."""
    ordered, lengths = cm.LexicographicOrdering().order(image), (15, 51, 151, 501)
    shapes = {
        "row": lambda n: np.ones((1, n)),
        "column": lambda n: np.ones((n, 1)),
        "square": lambda n: np.ones((n, n)),
    }
    print(f"{'':10}" + "".join(f"{length:8}" for length in lengths))
    for name, make in (shapes | {"diagonal": np.eye}).items():
        times = best(*(partial(mm.erosion, ordered, make(length) > 0) for length in lengths))
        print(f"{name:10}" + "".join(f"{taken:8.1f}" for taken in times))


def orderings(image):
    """One 3x3 erosion with each fitted ordering: milliseconds to fit, and for 8 bits, floats, and true 16 bits."""
    labels = {"SupervisedOrdering": [image[..., 0] > 128], "NearestClassOrdering": ["kodak"]}
    forms = image, image / 255, image * np.uint16(256) + noise_like(image)
    for name in sorted(set(cm.ordering.__all__) - {"Ordering", "OrderedImage"}):
        ordering = getattr(cm, name)()
        (fit,) = best(partial(ordering.fit, [image], labels.get(name)), runs=2)
        times = best(*(partial(mm.erosion, stored, SQUARE, ordering=ordering) for stored in forms), runs=4, seconds=1)
        print(f"{name:30}" + "".join(f"{taken:8.0f}" for taken in [fit, *times]))


def nonflat(image):
    """A non-flat 3x3 gradient of 481x321 pixels, beside two calls of scikit-image's rgb2lab."""
    small = image[:321, :481].copy()
    for ordering in (
        cm.SphericalOrdering(),
        cm.LexicographicOrdering(),
        cm.WitteOrdering(),
        cm.MarginalOrdering("lab"),
    ):
        gradient = partial(mm.gradient, small, SQUARE, ordering=ordering, structure=ordering.algebra.default_structure)
        ours, theirs = best(gradient, lambda: [color.rgb2lab(small) for _ in range(2)])
        print(f"{type(ordering).__name__:30}{ours:8.0f} ms{theirs:8.0f} ms{ours / theirs:8.2f} x")


def threads(image):
    """The gain from a second thread."""
    large, disk = np.tile(image, (2, 5, 1)), skimage.disk(7)
    photos = [np.ascontiguousarray(part) for row in np.vsplit(image, 2) for part in np.hsplit(row, 3)] * 16
    tiles = [np.ascontiguousarray(part) for row in np.vsplit(image, 8) for part in np.hsplit(row, 18)] * 8

    def control(n_jobs):
        with ThreadPoolExecutor(n_jobs) as pool:
            return list(pool.map(partial(cv2.erode, kernel=disk), photos))

    calls = {
        "control: OpenCV, batch of 96": control,
        "opening of a batch of 96": lambda n_jobs: cm.Opening(disk, n_jobs=n_jobs).fit_transform(photos),
        "opening of 1152 tiles": lambda n_jobs: cm.Opening(disk, n_jobs=n_jobs).fit_transform(tiles),
        "opening of 144 tiles": lambda n_jobs: cm.Opening(disk, n_jobs=n_jobs).fit_transform(tiles[:144]),
        "erosion of 2.4 megapixels": lambda n_jobs: mm.erosion(image, disk, n_jobs=n_jobs),
        "opening of 24 megapixels": lambda n_jobs: mm.opening(large, disk, n_jobs=n_jobs),
        "opening of 2.4 megapixels": lambda n_jobs: mm.opening(image, disk, n_jobs=n_jobs),
        "median of 2.4 megapixels": lambda n_jobs: mm.median(image, disk, n_jobs=n_jobs),
    }
    for name, call in calls.items():
        one, two = best(partial(call, 1), partial(call, 2), runs=30, seconds=4, clock=time.perf_counter)
        print(f"{name:30}{one:8.0f} ms{two:8.0f} ms{one / two:8.2f} x   identical: {np.array_equal(call(1), call(2))}")


def scaling(image):
    """Each type: peak memory beyond the input, over its size; and a pixel's cost in ten times the image, over that."""
    for name, (given, call, _) in type_cases(image).items():
        call(given)
        tracemalloc.start()
        call(given)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        small, large = best(partial(call, given), partial(call, np.tile(given, (2, 5, 1))), runs=7)
        print(f"{name:30}{peak / given.nbytes:8.1f} x{large / small / 10:8.2f} x")


def startup(image):
    """New processes: seconds."""
    erode = (
        "import time, numpy as np; from skcolormorph.morphology import erosion;"
        "image = np.random.default_rng(0).integers(0, 256, (512, 512, 3), np.uint8);"
        "start = time.perf_counter(); erosion(image); print(f'{time.perf_counter() - start:.2f}')"
    )
    command = shutil.which("skcolormorph", path=Path(sys.executable).parent)
    for name, arguments in {
        "import": [sys.executable, "-c", "import skcolormorph"],
        "--help": [command, "--help"],
    }.items():
        (taken,) = best(partial(subprocess.run, arguments, check=True, capture_output=True), runs=5)
        print(f"{name:30}{taken / 1000:.2f}")
    with tempfile.TemporaryDirectory() as cache:
        for name in ("first erosion, compiling", "first erosion, later process"):
            print(f"{name:30}{python(erode, NUMBA_CACHE_DIR=cache)}", end="")


def assembly(image):
    """Vector instructions in the inner loops of erosion, compiled afresh."""
    dump = (
        "import numpy as np; from skcolormorph._kernels.flat import extrema, sweeps;"
        "extrema.extremum(np.zeros((99, 99), np.uint32), np.ones((31, 31), bool), False);"
        "[print(*kernel.inspect_asm().values()) for kernel in (sweeps.sweep_chords, sweeps.van_herk)]"
    )
    with tempfile.TemporaryDirectory() as cache:
        found = re.findall(
            r"\b(v?p(?:min|max)ud)\s.*%([xyz]mm)|\b(um(?:in|ax))\sv.*\.(4s)", python(dump, NUMBA_CACHE_DIR=cache)
        )
    for kind in sorted(set(found)):
        print(" ".join(filter(None, kind)), found.count(kind))


def python(code, **variables):
    return subprocess.check_output([sys.executable, "-c", code], env=os.environ | variables, text=True)


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            erosion,
            types,
            lines,
            orderings,
            nonflat,
            missing,
            threads,
            scaling,
            ties,
            startup,
            assembly,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="the parts to run")
    chosen = parser.parse_args().only
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    with threadpool_limits(1):
        for name in chosen:
            print(f"\n{parts[name].__doc__}")
            parts[name](mosaic())
