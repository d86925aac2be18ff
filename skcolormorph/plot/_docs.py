"""The descriptions of parameters that pictures share."""

from .._base.docs import Glossary

_PARAMETERS = {
    "ax": """matplotlib.axes.Axes, optional
    Where to draw. The default is a new figure.""",
    "channel": """str or int, optional
    The name or index of the only channel to draw. It takes the next color of the axes, so that several
    images can share them.""",
    "label": """str, optional
    The image's name in the legend.""",
}
_RESULTS = {
    "axes": """matplotlib.axes.Axes
    The axes.""",
}

documented = Glossary(_PARAMETERS, _RESULTS)
