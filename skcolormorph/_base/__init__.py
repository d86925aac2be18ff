"""What every part shares: the way in and out of an image, batches, checks, and the estimators' base classes."""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
