"""The classifiers and the pictures of ``skcolormorph demo``."""

from importlib.resources import as_file, files

import numpy as np
from skimage.morphology import disk
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.utils import Bunch

from ..feature import ColorHistogram, ColorTextureDescriptor, KernelDiscriminant, make_texture_classifier
from ..io import imread
from ..metrics import false_color_rate
from ..morphology import dilation
from ..ordering import LexicographicOrdering, MarginalOrdering, ReferenceOrdering, SelectiveOrdering
from .progress import track


def score_classifiers(train: Bunch, test: Bunch) -> tuple[dict[str, float], GridSearchCV]:
    """The accuracy of each of three classifiers, and the fitted search that is one of them."""
    pipeline = Pipeline(
        [
            ("order", ReferenceOrdering()),
            ("describe", ColorTextureDescriptor(groups=["color", "ordered"], scales=[1])),
            ("classify", KernelDiscriminant()),
        ]
    )
    search = GridSearchCV(pipeline, {"order__alpha": [1, 40], "order__reference": ["mean", "white", "purple"]}, cv=2)
    models = {
        "color histogram (baseline)": make_pipeline(ColorHistogram(), KNeighborsClassifier(1)),
        "ordering, descriptor and discriminant, with GridSearchCV": search,
        "make_texture_classifier()": make_texture_classifier(),
    }
    accuracies = {
        name: model.fit(train.data, train.target).score(test.data, test.target)
        for name, model in track(models.items(), "Training")
    }
    return accuracies, search


def draw_dilations() -> dict[str, np.ndarray]:
    """Titled pictures of a dilation of one color, of whole colors, and channel by channel."""
    with as_file(files("skimage.data") / "motorcycle_left.png") as path:
        pictures = [_rings(), imread(path)[130:290, 330:570]]
    panels = {"original": np.vstack(pictures)}
    for name, ordering in [
        ("only red grows", SelectiveOrdering("#d02020")),
        ("lightest wins", LexicographicOrdering()),
        ("channel by channel", MarginalOrdering()),
    ]:
        dilated = [dilation(picture, disk(4), ordering=ordering) for picture in pictures]
        rates = [false_color_rate(*pair) for pair in zip(pictures, dilated, strict=True)]
        rate = np.average(rates, weights=[picture.size for picture in pictures])
        panels[f"{name}: {100 * rate:.0f} % new colors"] = np.vstack(dilated)
    return panels


def _rings() -> np.ndarray:
    """Yellow rings on blue beside red rings on green, whose maxima by channel are plainly other colors."""
    rows, cols = np.indices((100, 240))
    radius = np.hypot(rows - 49.5, cols % 120 - 59.5)
    rings = (radius < 12) | ((radius > 28) & (radius < 40))
    colors = np.array([[20, 60, 230], [245, 215, 0], [0, 190, 60], [230, 20, 30]], np.uint8)
    return colors[2 * (cols // 120) + rings]
