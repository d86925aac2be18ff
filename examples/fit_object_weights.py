"""Fit the two tables of weights in skcolormorph/segmentation/_counting/weights.py, and print them.

    python examples/fit_object_weights.py

They learn from the even images of $SKCOLORMORPH_DATA/objects/nuclei, and from made-up scenes with other seeds than
those of benchmarks/objects.py. The odd images are never read. It takes about a minute.
"""

from typing import NamedTuple

import numpy as np
from made_up_objects import KINDS, draw_strokes, matches, outlines, picture
from public_sets import data_folder
from scipy import ndimage
from skimage.transform import downscale_local_mean
from sklearn.linear_model import LogisticRegression

from skcolormorph._base import Pixels
from skcolormorph.io import imread
from skcolormorph.segmentation import PixelClassifier
from skcolormorph.segmentation._counting.fragments import cut_into_fragments
from skcolormorph.segmentation._counting.graph import RegionGraph
from skcolormorph.segmentation._counting.grid import Grid
from skcolormorph.segmentation._counting.weights import weigh

# A region that is too ill-drawn to match is often still an object. Keeping odds of 1 to 4.5 balances the count.
KEEPING_MARGIN = 1.5


class Case(NamedTuple):
    probability: np.ndarray
    image: np.ndarray | None
    truth: np.ndarray
    weight: float
    radius: float | None = None


def classify(image, strokes):
    return PixelClassifier().fit([image], [strokes]).predict_proba([image])[0][..., 1]


def nuclei():
    """Each slide with several sets of strokes, at half its size, without its image, as a mask, and with no nuclei."""
    folder = data_folder("objects") / "nuclei"
    for number, path in enumerate(sorted((folder / "images").iterdir())[::2]):
        image, truth, strokes = (imread(folder / kind / path.name) for kind in ("images", "truth", "strokes"))
        probability, rng = classify(image, strokes), np.random.default_rng(number)
        yield Case(probability, image, truth, 1)
        yield Case(probability, None, truth, 0.5)
        yield Case(1.0 * (probability > 0.5), None, truth, 0.5)
        yield Case(probability * ~ndimage.binary_dilation(truth, iterations=6), image, 0 * truth, 0.2)
        for _ in range(2):
            yield Case(classify(image, draw_strokes(truth, rng)), image, truth, 1)
        small = np.rint(downscale_local_mean(image, (2, 2, 1))).astype(np.uint8)
        yield Case(classify(small, draw_strokes(truth[::2, ::2], rng)), small, truth[::2, ::2], 1)


def made_up():
    for number, kind in enumerate(KINDS):
        for seed in range(3 if kind == "balls" else 6):
            rng = np.random.default_rng([1, number, seed])
            image = picture(truth := outlines(kind, rng), rng)
            # Packed disks may leave no gap to show their size, and then a user would give it.
            radius = np.sqrt(np.median(np.unique(truth, return_counts=True)[1]) / np.pi) if kind == "packed" else None
            yield Case(classify(image, draw_strokes(truth, rng)), image, truth, 1 / 3, radius)
            blurred = ndimage.gaussian_filter(1.0 * (truth > 0), 1)
            noise = ndimage.gaussian_filter(rng.normal(0, rng.uniform(0.1, 0.5), truth.shape), 1)
            clean, soft = 1.0 * (truth > 0), np.clip(0.08 + 0.84 * blurred + noise, 0, 1)
            speckled = np.where(rng.random(truth.shape) < rng.uniform(0.01, 0.1), 1 - clean, clean)
            yield Case([clean, soft, speckled][seed % 3], None, truth, 1 / 3, radius)


def join(case, fragments, grid, weights, examples):
    """Join by the weights, or else by the truth, and note each new pair's clues, answer and importance."""
    graph, seen = RegionGraph(fragments, grid), set()
    shared = np.zeros((len(graph.owners), case.truth.max() + 1))
    np.add.at(shared, (fragments.labels[~fragments.holes], case.truth[~fragments.holes]), 1)
    usual_area = np.median(np.unique(case.truth, return_counts=True)[1])
    while True:
        pairs = graph.neighbors()
        small, large, clues = pairs.small, pairs.large, pairs.clues
        overlaps = np.zeros_like(shared)
        np.add.at(overlaps, graph.owners, shared)
        areas, objects = overlaps.sum(axis=1), overlaps.argmax(axis=1)
        is_one = (objects[small] == objects[large]) & (objects[small] > 0)
        # A mistake matters the more, the larger the smaller region is, and the more of the two are objects.
        importance = np.sqrt(np.minimum(areas[small] / usual_area, 0.6)) * case.weight
        importance *= np.array([0, 0.4, 1])[np.sign(objects[small]) + np.sign(objects[large])]
        keys = list(zip(small, large, areas[small], areas[large], strict=True))
        examples.append((clues, is_one, importance * [key not in seen for key in keys]))
        seen.update(keys)
        scores = np.where(is_one, 1 + clues["no neck"], -1) if weights is None else weigh(clues, weights)
        if not graph.join_best(pairs, scores):
            return graph


def regress(examples):
    clues, answers, importance = zip(*examples, strict=True)
    rows = np.concatenate([np.column_stack(list(each.values())) for each in clues])
    mean, scale = rows.mean(axis=0), rows.std(axis=0)
    model = LogisticRegression(max_iter=500)
    model.fit((rows - mean) / scale, np.concatenate(answers), sample_weight=np.concatenate(importance))
    slopes = model.coef_[0] / scale
    return {"bias": model.intercept_[0] - slopes @ mean, **dict(zip(clues[0], slopes, strict=True))}


def fit(cases):
    prepared = []
    for case in cases:
        grid = Grid(np.ones(case.truth.shape, bool), np.ones(case.truth.ndim))
        image = None if case.image is None else Pixels.read(case.image)
        if fragments := cut_into_fragments(case.probability.astype(np.float32), image, grid, case.radius):
            prepared.append((case, fragments, grid))

    # The second round learns from the pairs that the first round's own mistakes bring about.
    joining, pairs = None, []
    for _ in range(2):
        for each in prepared:
            join(*each, joining, pairs)
        joining = regress(pairs)

    regions = []
    for case, fragments, grid in prepared:
        graph = join(case, fragments, grid, joining, [])
        left, clues, _ = graph.regions()
        is_object = np.isin(
            left, np.flatnonzero(matches(case.truth, graph.owners[fragments.labels] * ~fragments.holes))
        )
        regions.append((clues, is_object, np.full(len(left), case.weight)))
    keeping = regress(regions)
    return joining, keeping | {"bias": keeping["bias"] + KEEPING_MARGIN}


if __name__ == "__main__":
    for name, weights in zip(("JOINING", "KEEPING"), fit([*nuclei(), *made_up()]), strict=True):
        print(f"{name} = {{", *(f'    "{clue}": {weight:.2f},' for clue, weight in weights.items()), "}", sep="\n")
