"""A cascade over learned components."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import clone
from sklearn.decomposition import PCA

from .._base import Ordering
from .census import TrainingImages

_TRAINING_PIXELS = 100_000


@dataclass(eq=False, repr=False)
class ProjectionOrdering(Ordering):
    """Compare the components of a scikit-learn transformer in turn.

    With the default, the first is the direction in which the pixels vary most, which gives any number of
    bands the priorities that a lexicographic ordering needs.

    Parameters
    ----------
    transformer : transformer, optional
        Fitted on up to 100,000 training pixels, one per row. The default is ``PCA``.
    color_space : str or None, default="auto"
        The space of the pixels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.

    Attributes
    ----------
    transformer_ : transformer
        The fitted clone.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import ProjectionOrdering
    >>> bands = np.array([[[0, 0], [2, 21], [1, 40]]])
    >>> ProjectionOrdering().fit([bands]).order(bands).ranks.tolist()
    [[0, 1, 2]]
    """

    transformer: Any = None
    _: KW_ONLY
    color_space: str | None = "auto"

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The components."""
        pca = self.transformer_
        is_plain_pca = type(pca) is PCA and not pca.whiten
        if is_plain_pca:  # The first component decides nearly always, and all of them would cost many times more.
            yield np.einsum("nc,c->n", colors, pca.components_[0]) - pca.mean_ @ pca.components_[0]
        components = self.transformer_.transform(colors)
        yield from np.asarray(components.toarray() if sparse.issparse(components) else components).T[is_plain_pca:]

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Fit the transformer."""
        if self.transformer is not None and not hasattr(self.transformer, "transform"):
            raise TypeError(f"`transformer` takes a scikit-learn transformer, such as PCA(), not {self.transformer!r}.")
        pixels = images.sample(_TRAINING_PIXELS)
        transformer = PCA(svd_solver="full") if self.transformer is None else clone(self.transformer)
        with np.errstate(invalid="ignore", divide="ignore"):  # One color has no variance to share out.
            self.transformer_ = transformer.fit(pixels if len(pixels) > 1 else np.repeat(pixels, 2, axis=0))
