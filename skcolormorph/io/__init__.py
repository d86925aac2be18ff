"""Image and model files."""

from ._imread import imread
from ._imwrite import imwrite
from ._models.archive import load_model, save_model

__all__ = ["imread", "imwrite", "load_model", "save_model"]
