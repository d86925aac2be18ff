"""How much each clue counts, in log odds. ``examples/fit_object_weights.py`` fits and prints these tables."""

import numpy as np

from .graph import Clues

# Whether two neighbors are one object.
JOINING = {
    "bias": -0.74,
    "neck in a sure mask": 4.18,
    "neck in pixels, in a sure mask": -4.68,
    "width of the border": 1.49,
    "no neck": 1.13,
    "no neck, but a misfit": -7.84,
    "no neck, among long objects": 3.29,
    "width": 0.49,
    "thinness": 0.87,
    "misfit apart": 7.03,
    "size": -2.40,
    "elongation": -1.92,
    "elongation among long objects": 2.85,
    "among long objects": -2.36,
    "valley": -12.66,
    "belief on the border": -6.34,
    "difference in belief": -11.21,
    "step in tone": 1.04,
}
# Whether a region is an object.
KEEPING = {
    "bias": 0.20,
    "width": 1.23,
    "width in a sure mask": 1.63,
    "few pixels": -2.61,
    "among small objects": 1.12,
    "best belief": 5.53,
    "misfit": -9.16,
    "elongation": -2.73,
    "elongation among long objects": 2.97,
    "step in tone": 1.70,
    "free outline": 2.00,
    "cut off": 1.01,
    "among long objects": -0.76,
    "among misfits": -5.79,
    "in a sure mask": 1.17,
}


def weigh(clues: Clues, weights: dict[str, float]) -> np.ndarray:
    """A score for each case, which is positive for yes."""
    return weights["bias"] + np.sum([weights[name] * values for name, values in clues.items()], axis=0)
