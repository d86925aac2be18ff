"""How much each clue counts, in log odds. ``examples/fit_object_weights.py`` fits and prints these tables."""

import numpy as np

from .graph import Clues

# Whether two neighbors are one object.
JOINING = {
    "bias": 0.82,
    "neck in a sure mask": 5.03,
    "neck in pixels, in a sure mask": -4.84,
    "width of the border": 1.42,
    "no neck": 1.80,
    "no neck, but a misfit": -7.54,
    "no neck, among long objects": 2.31,
    "width": -0.67,
    "thinness": 0.10,
    "misfit apart": 5.76,
    "size": -2.87,
    "elongation": -1.84,
    "elongation among long objects": 2.91,
    "among long objects": -2.23,
    "valley": -10.82,
    "belief on the border": -4.65,
    "difference in belief": -12.23,
    "step in tone": 1.35,
}
# Whether a region is an object.
KEEPING = {
    "bias": -0.09,
    "width": 1.07,
    "width in a sure mask": 1.89,
    "few pixels": -2.48,
    "among small objects": 1.07,
    "best belief": 5.87,
    "misfit": -9.21,
    "elongation": -2.75,
    "elongation among long objects": 3.03,
    "step in tone": 1.69,
    "free outline": 2.01,
    "cut off": 0.99,
    "among long objects": -0.83,
    "among misfits": -5.94,
    "in a sure mask": 1.23,
}


def weigh(clues: Clues, weights: dict[str, float]) -> np.ndarray:
    """A score for each case, which is positive for yes."""
    return weights["bias"] + np.sum([weights[name] * values for name, values in clues.items()], axis=0)
