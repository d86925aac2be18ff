"""Slow, obvious definitions, and the inputs that the tests share."""

import numpy as np

import skcolormorph as cm

FOOTPRINTS = {
    "cross": np.array([[0, 1, 0], [1, 1, 1], [0, 1, 0]]),
    "even": np.ones((2, 4), int),
    "lopsided": np.array([[1, 0, 0, 0], [1, 1, 1, 0], [0, 0, 1, 1]]),
    "ring": np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]]),
}

# Orders that are the same for every image once fitted.
FIXED_ORDERS = [
    cm.LexicographicOrdering(),
    cm.LexicographicOrdering("lch", channels=("-C", "H"), levels=4, hue_reference=200),
    cm.LexicographicOrdering("hsy"),
    cm.LexicographicOrdering("lsh", channels="S"),
    cm.AlphaModulusOrdering(),
    cm.QuantizedOrdering(),
    cm.QuantizedOrdering((30, 60), priority=("histogram", "exponential")),
    cm.ReferenceOrdering("red"),
    cm.ReferenceOrdering("teal", color_space="hsv"),
    cm.ReferenceOrdering(metric="mahalanobis"),
    cm.ReferenceOrdering("gold", metric="ciede2000"),
    cm.SphericalOrdering("red"),
    cm.WitteOrdering(),
    cm.GamutPotentialOrdering(),
    cm.HistogramOrdering(),
    cm.HistogramPotentialOrdering(bins=8),
    cm.HistogramPotentialOrdering("lab", bins=8, metric="mahalanobis"),
    cm.BitInterleavedOrdering(),
    cm.ProjectionOrdering(),
    cm.DepthOrdering(),
    cm.SupervisedOrdering(),
    cm.StainOrdering("dab"),
]
# Total orders whose laws hold within one chain of operators only.
IMAGE_ORDERS = [
    cm.MarkerOrdering(),
    cm.HistogramOrdering(per_image=True),
    cm.HistogramPotentialOrdering(bins=8, per_image=True),
    cm.NearestClassOrdering(cm.HistogramPotentialOrdering(bins=8)),
]
TOTAL_ORDERS = FIXED_ORDERS + IMAGE_ORDERS
PARTIAL_ORDERS = [cm.MarginalOrdering(), cm.MarginalOrdering("lab")]
PSEUDO_ORDERS = [cm.AlphaLexicographicOrdering(), cm.AlphaTrimmedOrdering()]
ORDERINGS = TOTAL_ORDERS + PARTIAL_ORDERS + PSEUDO_ORDERS


def name(value):
    return " ".join(repr(value).split()) if hasattr(value, "fit") else getattr(value, "__name__", None)


def picture(seed=0, shape=(9, 11), channels=3, colors=40):
    """An 8-bit image with repeated colors, grays, and colors that tie on lightness or saturation."""
    rng = np.random.default_rng(seed)
    palette = rng.integers(0, 256, (colors, channels), dtype=np.uint8)
    palette[::5] = palette[::5, :1]
    palette[1::5] = np.roll(palette[2::5], 1, axis=1)[: len(palette[1::5])]
    return palette[rng.integers(colors, size=shape)]


def fitted(ordering, image=None):
    """A clone, fitted on the image and on whatever labels it needs."""
    from sklearn.base import clone

    image = picture(99) if image is None else image
    labels = {cm.SupervisedOrdering: [np.indices(image.shape[:-1])[-1] % 3 - 1], cm.NearestClassOrdering: ["a"]}
    return clone(ordering).fit([image], labels.get(type(ordering)))


def windows(shape, footprint, mirrored=False):
    """Each pixel, with the (position, footprint cell) of its neighbors inside the image, in row-major order."""
    cells = np.argwhere(footprint)
    offsets = (cells - np.array(footprint.shape) // 2) * (-1 if mirrored else 1)
    for pixel in np.ndindex(*shape):
        pairs = [(tuple(pixel + offset), tuple(cell)) for offset, cell in zip(offsets, cells, strict=True)]
        yield pixel, sorted(pair for pair in pairs if all(0 <= i < n for i, n in zip(pair[0], shape, strict=True)))


def slow_filter(image, footprint, pick, mirrored=False):
    """``pick`` of the list of values in each window."""
    out = np.empty_like(image)
    for pixel, neighbors in windows(image.shape[: footprint.ndim], footprint, mirrored):
        out[pixel] = pick([image[position] for position, _ in neighbors])
    return out


def assert_sorted_by(ordering, image, key):
    """The ordering ranks the image's colors as ``key`` does, with the stored channels last."""
    ordered = ordering.order(image)
    colors = {tuple(color) for color in np.reshape(image, (-1, image.shape[-1])).tolist()}
    expected = sorted(colors, key=lambda color: (*key(np.array(color)), color))
    assert [tuple(color) for color in ordered.palette[np.unique(ordered.ranks)].tolist()] == expected
