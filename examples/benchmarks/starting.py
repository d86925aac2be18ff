"""Time whole processes that read a tiny file, erode it and write it, beside a scikit-image script that does the same.

A time is the least of several runs, taken in turns, once Python has cached its bytecode and numba its kernels.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

PEER = """
import numpy as np
from PIL import Image
from skimage.morphology import erosion
image = np.asarray(Image.open("in.png"))
Image.fromarray(np.dstack([erosion(image[..., channel]) for channel in range(3)])).save("out.png")
"""
SCRIPT = """
from skcolormorph import io, morphology
io.imwrite("out.png", morphology.erosion(io.imread("in.png")))
"""
COMMAND = shutil.which("skcolormorph", path=Path(sys.executable).parent)
PROCESSES = {
    "scikit-image script": [sys.executable, "-c", PEER],
    "import skcolormorph": [sys.executable, "-c", "import skcolormorph"],
    "skcolormorph --help": [COMMAND, "--help"],
    "skcolormorph script": [sys.executable, "-c", SCRIPT],
    "skcolormorph apply erosion": [COMMAND, "apply", "erosion", "in.png", "out.png", "--overwrite"],
}
COMPILING = {
    "the script, compiling": PROCESSES["skcolormorph script"],
    "skcolormorph demo, compiling": [COMMAND, "demo"],
}


def seconds(arguments, folder, **variables):
    """The time on the clock, and that of the processor."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start, before = time.perf_counter(), os.times()
    subprocess.run(arguments, cwd=folder, env=environment | variables, check=True, capture_output=True)
    after = os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, processor


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--compiling", action="store_true", help="also time first runs, with no kernel cached")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(np.random.default_rng(0).integers(0, 256, (32, 32, 3), np.uint8)).save(f"{folder}/in.png")
        times = np.min([[seconds(each, folder) for each in PROCESSES.values()] for _ in range(args.runs)], axis=0)
        print(f"{'':30}{'clock':>8}{'processor':>12}{'ratio':>8}")
        for name, (clock, processor) in zip(PROCESSES, times, strict=True):
            print(f"{name:30}{clock:6.2f} s{processor:10.2f} s{clock / times[0, 0]:8.2f}", flush=True)
        for name, arguments in COMPILING.items() if args.compiling else ():
            clock, processor = seconds(arguments, folder, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder))
            print(f"{name:30}{clock:6.2f} s{processor:10.2f} s", flush=True)


if __name__ == "__main__":
    main()
