"""Image, label and model files."""

from ._imread import imread
from ._imwrite import imwrite
from ._labels.reading import read_labels
from ._models.archive import load_model, save_model

__all__ = ["imread", "imwrite", "load_model", "read_labels", "save_model"]
