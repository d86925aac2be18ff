"""The peak memory of describing 2,000 files, and ten times as many.

    python examples/benchmarks/texture_memory.py [--files 2000] [--jobs 1]

The files are the built-in textures, read over and over. Each count runs in a fresh process, and its peak is
the operating system's figure for that process, so the benchmark runs on Linux and macOS only.
"""

import argparse
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from skcolormorph import ColorTextureDescriptor
from skcolormorph.datasets import load_textures
from skcolormorph.io import imwrite


def describe(paths, count, jobs):
    """The bytes of the process at its peak, and of the features."""
    features = ColorTextureDescriptor(n_jobs=jobs).fit_transform(list(islice(cycle(paths), count)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return peak, features.nbytes


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--files", type=int, default=2000, help="the smaller count")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    images = load_textures().data
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        paths = [Path(folder, f"{number}.png") for number in range(len(images))]
        for path, image in zip(paths, images, strict=True):
            imwrite(path, image)
        pool.submit(describe, paths, 1, 1).result()  # The first run after installing compiles, which takes memory.

        print(f"{'files':>8} {'pixels, MB':>12} {'peak':>8} {'features':>10} {'the rest':>10}")
        for count in (args.files, 10 * args.files):
            peak, features = (size / 1e6 for size in pool.submit(describe, paths, count, args.jobs).result())
            pixels = count * images[0].nbytes / 1e6
            print(f"{count:8,} {pixels:12.0f} {peak:8.0f} {features:10.0f} {peak - features:10.0f}", flush=True)


if __name__ == "__main__":
    main()
