"""Image and model files."""

from ._imread import imread
from ._imwrite import imwrite

__all__ = ["imread", "imwrite"]
