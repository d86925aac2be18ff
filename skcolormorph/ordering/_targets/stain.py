"""An ordering by the amount of one stain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import check_choice, check_number
from ...color._spaces import Space
from .._base import Ordering

KNOWN_STAINS = {"hematoxylin": (0.65, 0.70, 0.29), "eosin": (0.07, 0.99, 0.11), "dab": (0.27, 0.57, 0.78)}
_DARKEST = 1e-6  # Black would be infinitely dense.


@dataclass(eq=False, repr=False)
class StainOrdering(Ordering):
    """The color with more of a stain is the greater, in a bright-field image of tissue.

    Each color's optical density is split among the stains. Its weight is the density that this stain accounts for.
    To change only the stained structures, give this ordering to :class:`SelectiveOrdering`.

    Parameters
    ----------
    stain : str or int, default="hematoxylin"
        "hematoxylin", "eosin" or "dab"; or a name or index among your own ``stains``.
    stains : sequence or dict, optional
        The one to three stains on the slide. Each is one of those names, or its optical densities in red, green and
        blue, of any length; a dict names them. The default is all three known stains.

    References
    ----------
    Ruifrok and Johnston, "Quantification of histochemical staining by color deconvolution", Analytical and
    Quantitative Cytology and Histology 23(4), 2001.

    Examples
    --------
    >>> from skcolormorph import StainOrdering
    >>> blue_white_brown = [[[70, 60, 140], [255, 255, 255], [150, 90, 60]]]
    >>> StainOrdering("dab").weights(blue_white_brown).round(1) + 0
    array([[0. , 0. , 0.8]])
    """

    stain: str | int = "hematoxylin"
    _: KW_ONLY
    stains: Sequence[str | ArrayLike] | Mapping[str, ArrayLike] | np.ndarray | None = None

    color_space = "rgb"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The amount of the stain, and then the whole density."""
        densities = -np.log10(np.maximum(colors, _DARKEST))
        yield np.einsum("nc,c->n", densities, self._unmixing())
        yield densities.sum(axis=1)

    def _check_parameters(self, space: Space) -> None:
        self._unmixing()

    def _unmixing(self) -> np.ndarray:
        """What each channel's density adds to the amount of the stain."""
        names, vectors = _read_stains(list(KNOWN_STAINS) if self.stains is None else self.stains)
        if not isinstance(self.stain, str):
            check_number("stain", self.stain, 0, len(names) - 1, integer=True)
        elif not any(names):
            raise ValueError(f"These `stains` have no names, so stain={self.stain!r} is none of them. Give its index.")
        else:
            check_choice("stain", self.stain.lower(), [name for name in names if name])
        return np.linalg.pinv(vectors)[
            :, names.index(self.stain.lower()) if isinstance(self.stain, str) else self.stain
        ]


def _read_stains(stains: Any) -> tuple[list[str], np.ndarray]:
    """The stains' names, "" where there is none, and their unit vectors as rows."""
    wanted = "Give one to three stains, each a name or three optical densities, as in ['hematoxylin', (0.2, 0.9, 0.4)]."
    given = list(stains.values() if isinstance(stains, Mapping) else stains) if np.iterable(stains) else []
    if isinstance(stains, str) or not all(isinstance(each, str) or np.shape(each) == (3,) for each in given):
        raise ValueError(f"stains={stains!r} is not allowed. {wanted}")
    names = [each.lower() if isinstance(each, str) else "" for each in given]
    for name in filter(None, names):
        check_choice("stain", name, KNOWN_STAINS)
    vectors = np.array([KNOWN_STAINS.get(name, each) for name, each in zip(names, given, strict=True)], float)
    if not (given and np.isfinite(vectors).all() and np.linalg.matrix_rank(vectors) == len(vectors)):
        raise ValueError(f"The stains {stains!r} cannot be told apart by their colors. {wanted}")
    names = [str(name).lower() for name in stains] if isinstance(stains, Mapping) else names
    return names, vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
