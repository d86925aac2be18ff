"""The time to describe a 128×128 USPTex image on one thread, ordering included, and to train on one.

    python examples/benchmarks/texture_speed.py [--resnet] [--images N]

The descriptors take turns, a hundred images at a time, so that they meet the same load. Times are the
processor's, and leave out reading the files. ResNet-50 needs torch and transformers, and sees fewer images.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from resnet import ResNet50
from sklearn.utils import gen_batches
from threadpoolctl import threadpool_limits

import skcolormorph as cm

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import load

OURS = "ColorTextureDescriptor"
GROUPS = ["color", "ordered"]
ALL = {"distances": (1, 2, 4, 8), "pooled": True, "statistics": "all"}


def classifiers(count):
    """Training and predicting, with and without robustness, on the training half's first images."""
    images, labels = (each[:count] for each in load("usptex", "train"))
    print(f"\n{len(images):,} images".ljust(33), f"{'fit, ms each':>12} {'predict':>10}")
    for robust in (False, True):
        model = cm.make_texture_classifier(robust=robust).fit(images[:12], labels[:12])
        start = time.process_time()
        model.fit(images, labels)
        middle = time.process_time()
        model.predict(images)
        fit, predict = 1000 * np.diff([start, middle, time.process_time()]) / len(images)
        print(f"{f'robust={robust}':32} {fit:12.2f} {predict:10.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--resnet", action="store_true", help="time ResNet-50 too")
    parser.add_argument("--images", type=int, help="so many images, spread over the set (default: all 2,292)")
    args = parser.parse_args()
    images = np.concatenate([load("usptex", half)[0] for half in ("train", "test")])
    images = images[np.linspace(0, len(images) - 1, args.images or len(images)).astype(int)]

    descriptors = {
        OURS: cm.ColorTextureDescriptor(),
        "the same, alignment=True": cm.ColorTextureDescriptor(alignment=True),
        "color and ordered, nearness": cm.ColorTextureDescriptor(cm.ReferenceOrdering("mean"), groups=GROUPS),
        "covariance, default ordering": cm.MorphologicalCovariance(),
        "covariance, quantized ordering": cm.MorphologicalCovariance(cm.QuantizedOrdering()),
        "covariance, marker ordering": cm.MorphologicalCovariance(cm.MarkerOrdering()),
        "all statistics, quantized": cm.MorphologicalCovariance(cm.QuantizedOrdering(priority="histogram"), **ALL),
        "all statistics, marker": cm.MorphologicalCovariance(cm.MarkerOrdering(), **ALL),
        "all statistics, potential": cm.MorphologicalCovariance(cm.HistogramPotentialOrdering(), **ALL),
        "Granulometry": cm.Granulometry(),
        "ColorHistogram": cm.ColorHistogram(),
    }
    if args.resnet:
        descriptors |= {"ResNet-50 at 224×224": ResNet50(), "ResNet-50 at 128×128": ResNet50(None)}
    for descriptor in descriptors.values():
        descriptor.fit_transform(images[:4])

    seconds, counts = {name: [] for name in descriptors}, {name: [] for name in descriptors}
    with threadpool_limits(1):
        for rows in gen_batches(len(images), 100):
            for name, descriptor in descriptors.items():
                batch = images[rows][:8] if isinstance(descriptor, ResNet50) else images[rows]
                start = time.process_time()
                descriptor.transform(batch)
                seconds[name].append(time.process_time() - start)
                counts[name].append(len(batch))

    each = {name: 1000 * sum(seconds[name]) / sum(counts[name]) for name in descriptors}
    print(f"{len(images):,} images".ljust(32), f"{'ms an image':>12} {'best turn':>10}  as a multiple of {OURS}")
    for name, mean in each.items():
        best = 1000 * np.divide(seconds[name], counts[name]).min()
        print(f"{name:32} {mean:12.2f} {best:10.2f} {mean / each[OURS]:6.2f}")
    with threadpool_limits(1):
        classifiers(max(len(images), 12))


if __name__ == "__main__":
    main()
