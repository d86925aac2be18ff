"""Pictures of orderings, descriptors and images. Each function draws into ``ax`` and returns it."""

from ._comparison import comparison
from ._maps import orientation_field, priority_map

__all__ = ["comparison", "orientation_field", "priority_map"]
