"""The texture classifier on changed images, and on classes that it was never shown.

    python examples/benchmarks/texture_changes.py [--only changes | novelty]

"changes" trains on the training half of every third USPTex class, and changes each test image. The changes are
made with scikit-image and Pillow, not by the code that makes the classifier's training copies. "novelty" leaves a
fifth of a set's classes out of training, each fifth in turn, and asks score_samples to find them.
"""

import argparse
import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import color, filters, transform, util
from sklearn.base import clone
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph.feature._textures.changes import altered_copies

sys.path.append(str(Path(__file__).parents[1]))
from public_sets import load, load_with_splits


def relight(image, gains):
    light = np.where(image > 0.04045, ((image + 0.055) / 1.055) ** 2.4, image / 12.92) * gains
    return np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)


def compress(image, kind, quality):
    file = io.BytesIO()
    Image.fromarray(to_bytes(image)).save(file, kind, quality=quality)
    return np.asarray(Image.open(file)) / 255


def to_bytes(image):
    return util.img_as_ubyte(image.clip(0, 1))


RNG = np.random.default_rng(0)
CHANGES = {
    "none": lambda image: image,
    "resized to 90×90": lambda image: transform.resize(image, (90, 90)),
    "turned by 30°": lambda image: transform.rotate(image, 30)[18:110, 18:110],
    "light × 0.6": lambda image: relight(image, 0.6),
    "light × (1.15, 1, 0.75)": lambda image: relight(image, (1.15, 1, 0.75)),
    "JPEG, quality 75": lambda image: compress(image, "JPEG", 75),
    "blurred, σ = 0.7": lambda image: filters.gaussian(image, 0.7, channel_axis=-1),
    "halved": lambda image: transform.resize(image, (64, 64)),
    "middle enlarged 1.5 times": lambda image: transform.resize(image[21:106, 21:106], (128, 128), order=3),
    "gamma 0.7": lambda image: image**0.7,
    "saturation halved": lambda image: (image + color.rgb2gray(image)[..., None]) / 2,
    "sharpened": lambda image: 2 * image - filters.gaussian(image, 1, channel_axis=-1),
    "noise, σ = 3 levels": lambda image: image + RNG.normal(0, 3 / 255, image.shape),
    "noise, σ = 8 levels": lambda image: image + RNG.normal(0, 8 / 255, image.shape),
    "WebP, quality 75": lambda image: compress(image, "WEBP", 75),
}


def changes():
    (images, labels), (unseen, truth) = (
        (pixels[classes % 3 == 0], classes[classes % 3 == 0])
        for pixels, classes in (load("usptex", half) for half in ("train", "test"))
    )
    robust, plain = (cm.make_texture_classifier(robust=each).fit(images, labels) for each in (True, False))
    histogram = make_pipeline(cm.ColorHistogram(), KNeighborsClassifier(1)).fit(images, labels)
    shared = np.isin(robust[0].get_feature_names_out(), plain[0].get_feature_names_out())
    print(f"{'accuracy, %':26} {'default':>8} {'robust=False':>13} {'histogram':>10} {'called novel':>13}")
    for name, change in CHANGES.items():
        changed = [to_bytes(change(image / 255)) for image in unseen]
        features = robust[0].transform(changed)
        print(
            f"{name:26} {100 * robust[1].score(features, truth):8.1f}",
            f"{100 * plain[1].score(features[:, shared], truth):13.1f} {100 * histogram.score(changed, truth):10.1f}",
            f"{100 * np.mean(robust[1].score_samples(features) < 0):13.1f}",
            flush=True,
        )


def novelty():
    descriptor, classifier = cm.make_texture_classifier()
    print(f"{'%':14} {'AUROC':>6} {'of predict_proba':>17} {'unknown found':>14} {'known rejected':>15}")
    for name in ("usptex", "leaves", "eurosat", "materials"):
        images, labels, splits = load_with_splits(name)
        (train, test), rows = splits[0], []
        features = descriptor.fit_transform(images)
        altered = descriptor.transform(altered_copies(images[train]))  # What the Pipeline's fit does, once for all.
        for fifth in range(5):
            taught, known = labels[train] % 5 != fifth, labels[test] % 5 != fifth
            model = clone(classifier).fit(features[train][taught], labels[train][taught], altered[taught])
            scores, confidence = model.score_samples(features[test]), model.predict_proba(features[test]).max(axis=1)
            areas = roc_auc_score(known, scores), roc_auc_score(known, confidence)
            rows.append([*areas, np.mean(scores[~known] < 0), np.mean(scores[known] < 0)])
        print("{:14} {:6.1f} {:17.1f} {:14.1f} {:15.1f}".format(name, *100 * np.mean(rows, axis=0)), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=["changes", "novelty"])
    only = parser.parse_args().only
    for part in (changes, novelty):
        if only in (None, part.__name__):
            part()


if __name__ == "__main__":
    main()
