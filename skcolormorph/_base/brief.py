"""Arrays that print as one short line, so that a footprint does not fill an estimator's repr.

scikit-learn prints a nested estimator from its ``get_params(deep=False)``, whatever ``__repr__`` it has. So that call
gives large arrays as views of a type with a short repr.
"""

from typing import Any

import numpy as np

_MOST_PRINTED = 9  # The cells of a 3×3 footprint.


class BriefArray(np.ndarray):
    def __array_wrap__(self, array: np.ndarray, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __repr__(self) -> str:
        return f"<{'x'.join(map(str, self.shape))} {self.dtype} array>"


def brief(value: Any) -> Any:
    """A view of a large array that prints briefly; anything else as it is."""
    return value.view(BriefArray) if type(value) is np.ndarray and value.size > _MOST_PRINTED else value


def plain(value: Any) -> Any:
    """Undoes `brief`."""
    return np.asarray(value) if isinstance(value, BriefArray) else value
