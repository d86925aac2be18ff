"""Labeled sets of images."""

from ._bsds import load_bsds
from ._folder import load_image_folder
from ._mvtec import load_mvtec
from ._outex import load_outex
from ._textures import load_textures

__all__ = ["load_bsds", "load_image_folder", "load_mvtec", "load_outex", "load_textures"]
