"""Color spaces, color names and color differences."""

from ._difference import delta_e
from ._names import parse_color
from ._spaces import convert, to_rgb

__all__ = ["convert", "delta_e", "parse_color", "to_rgb"]
