"""Opening the model file that a command is given."""

from pathlib import Path
from typing import TypeVar

from sklearn.pipeline import Pipeline

from ..io import load_model

WHICH_COMMAND = (
    "A classifier of images goes to `skcolormorph predict`, a model of strokes to `skcolormorph segment`, "
    "and an inspector to `skcolormorph inspect`."
)

_Model = TypeVar("_Model")


def load_trained(path: Path, kind: type[_Model], option: str) -> _Model:
    """The trained model of that kind in a file, which the command's `option` would have made."""
    if not path.exists():
        raise ValueError(f"There is no model '{path}'. Add {option} to make it.")
    model = load_model(path)
    model = getattr(model, "best_estimator_", model)
    if isinstance(model, kind) and model.__sklearn_is_fitted__():  # type: ignore[attr-defined]
        return model
    if isinstance(model, Pipeline) and isinstance(model[-1], kind):
        raise ValueError(f"'{path}' holds a Pipeline. Use it from Python, or save a {kind.__name__} by itself.")
    raise ValueError(f"'{path}' holds no trained {kind.__name__}. Make one with {option}. {WHICH_COMMAND}")
