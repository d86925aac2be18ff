"""Every public estimator, found by walking the package, and small data to fit each on."""

import importlib
import inspect
import pkgutil

import numpy as np
from skimage import data
from sklearn.base import BaseEstimator

import skcolormorph as cm
from skcolormorph._base import Descriptor, ImageEstimator, ImageTransformer

IMAGES = np.stack([data.astronaut()[300:348, left : left + 48] for left in (100, 130, 160, 190)])
LABELS = ["a", "b", "a", "b"]
MASKS = list(IMAGES[..., 1] > 110)
# The defaults of these cost much, even on tiny images. Their own tests run them as they are.
_CHEAPER = {
    cm.HistogramPotentialOrdering: {"bins": 24},
    cm.NearestClassOrdering: {"ordering__bins": 24},
    cm.SupervisedBoundaryDetector: {"max_samples": 400},
}


def public_estimators():
    names = [found.name for found in pkgutil.walk_packages(cm.__path__, "skcolormorph.")]
    modules = [importlib.import_module(name) for name in names if not name.endswith("__main__")]
    members = {member for module in modules for _, member in inspect.getmembers(module, inspect.isclass)}
    ours = {cls for cls in members if issubclass(cls, BaseEstimator) and cls.__module__.startswith("skcolormorph")}
    bases = {cls for cls in ours if cls.__name__.startswith("_") or inspect.isabstract(cls)}
    bases |= {cls for cls in ours if cls.__subclasses__() and cls.__name__ not in cm.__all__} | {cm.Ordering}
    return sorted(ours - bases, key=lambda cls: cls.__name__)


ESTIMATORS = [cls for cls in public_estimators() if issubclass(cls, ImageEstimator)]
STEPS = [cls for cls in ESTIMATORS if issubclass(cls, ImageTransformer)]
DESCRIPTORS = [cls for cls in ESTIMATORS if issubclass(cls, Descriptor)]
ORDERING_USERS = [cls for cls in ESTIMATORS if "ordering" in cls().get_params()]


def takes_angles(cls):
    return cls.__module__ == cm.CircularMedian.__module__


def example(cls):
    """An estimator, and what to fit it on."""
    model = cls().set_params(**_CHEAPER.get(cls, {}))
    if cls.__name__ == "PixelClassifier":
        return model, IMAGES, [mask + 1 for mask in MASKS]
    if cls is cm.SurfaceInspector:
        return model, IMAGES, [1] * len(IMAGES)
    if cls is cm.SupervisedOrdering or cls.__name__.endswith("Detector"):
        return model, IMAGES, MASKS
    return model, (cm.Hue().fit_transform(IMAGES) if takes_angles(cls) else IMAGES), LABELS
