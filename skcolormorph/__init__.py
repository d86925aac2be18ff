"""Color mathematical morphology that invents no colors, as scikit-learn estimators."""

import lazy_loader as _lazy_loader

from ._moved import install_finder as _install_finder

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

_install_finder()
