"""How much each clue counts, in log odds. ``examples/fit_object_weights.py`` fits and prints these tables."""

import numpy as np

from .graph import Clues

# Whether two neighbors are one object.
JOINING = {
    "bias": 0.56,
    "neck in a sure mask": 4.57,
    "neck in pixels, in a sure mask": -4.91,
    "width of the border": 1.50,
    "no neck": 1.49,
    "no neck, but a misfit": -7.41,
    "no neck, among long objects": 2.57,
    "width": -0.54,
    "thinness": 0.06,
    "misfit apart": 6.52,
    "size": -2.67,
    "elongation": -1.89,
    "elongation among long objects": 2.88,
    "among long objects": -2.22,
    "valley": -11.13,
    "belief on the border": -4.52,
    "difference in belief": -11.33,
    "step in tone": 0.90,
}
# Whether a region is an object.
KEEPING = {
    "bias": 0.06,
    "width": 1.19,
    "width in a sure mask": 1.66,
    "few pixels": -2.54,
    "among small objects": 1.09,
    "best belief": 5.69,
    "misfit": -9.18,
    "elongation": -2.73,
    "elongation among long objects": 2.97,
    "step in tone": 1.70,
    "free outline": 2.00,
    "cut off": 0.97,
    "among long objects": -0.75,
    "among misfits": -5.86,
    "in a sure mask": 1.15,
}


def weigh(clues: Clues, weights: dict[str, float]) -> np.ndarray:
    """A score for each case, which is positive for yes."""
    return weights["bias"] + np.sum([weights[name] * values for name, values in clues.items()], axis=0)
