from ._boundaries import pratt_fom
from ._filters import false_color_rate, false_color_scorer, rnmse, rnmse_scorer
from ._priority import decision_shares, priority_map

__all__ = [
    "decision_shares",
    "false_color_rate",
    "false_color_scorer",
    "pratt_fom",
    "priority_map",
    "rnmse",
    "rnmse_scorer",
]
