"""A ready texture classifier."""

from collections.abc import Collection
from typing import Any, Self

import numpy as np
from sklearn.pipeline import Pipeline

from ..._base import check_batch, check_choice, check_number, check_switch
from ...ordering import Ordering
from .._discriminant import KernelDiscriminant
from .changes import SIGNALS, altered_copies
from .descriptor import ColorTextureDescriptor


def make_texture_classifier(
    *,
    robust: bool = True,
    signal: str | Collection[str] = (),
    copies: int = 1,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Pipeline:
    """A classifier of gray and color textures that needs no tuning, and only a few images a class.

    It holds up when the camera, the light or the sample changes, because ``fit`` also looks at a copy of each
    image that has been zoomed, turned, recolored, blurred, made noisy or compressed. See :doc:`/textures`.

    Parameters
    ----------
    robust : bool, default=True
        False trains on the images alone, with the descriptor's plain 801 features, in well under half the time.
    signal : {"color", "size", "sharpness"} or several of them, default=()
        What tells your classes apart, and must never be discounted: the absolute color and lightness, the size
        of the grain, or focus, noise and compression. The copies keep it as it is.
    copies : int, default=1
        The altered copies of each training image. A set of under a hundred images gains from more.
    n_jobs : int, optional
        The number of images described at once, as in joblib.
    verbose : bool, default=False
        Whether to show progress.

    Returns
    -------
    Pipeline
        The steps ``"descriptor"``, a :class:`ColorTextureDescriptor`, and ``"classifier"``, a
        :class:`KernelDiscriminant`. It takes images or file paths. It has ``predict_proba``, and
        ``score_samples``, which is negative for an image that is like none of the classes. ``signal`` and
        ``copies`` are parameters of the Pipeline itself.

    Examples
    --------
    >>> from skcolormorph import make_texture_classifier
    >>> from skcolormorph.datasets import load_textures
    >>> model = make_texture_classifier().fit(*load_textures(split="train", return_X_y=True))
    >>> model.score(*load_textures(split="test", return_X_y=True)) > 0.9
    True
    """
    check_switch("robust", robust)
    descriptor = ColorTextureDescriptor(alignment=robust, n_jobs=n_jobs, verbose=verbose)
    steps = [("descriptor", descriptor), ("classifier", KernelDiscriminant())]
    if robust:
        return _RobustPipeline(steps, signal=signal, copies=copies)
    if signal or copies != 1:
        raise ValueError("`signal` and `copies` shape the altered copies, and robust=False makes none. Leave them out.")
    return Pipeline(steps)


class _RobustPipeline(Pipeline):
    """A Pipeline that shows its discriminant what altered copies of the images look like to its descriptor.

    Without a :class:`ColorTextureDescriptor` before a final :class:`KernelDiscriminant`, as in a slice, it trains
    as any Pipeline does. See :func:`make_texture_classifier` for ``signal`` and ``copies``.
    """

    steps: list[tuple[str, Any]]

    def __init__(
        self,
        steps: list[tuple[str, Any]],
        *,
        signal: str | Collection[str] = (),
        copies: int = 1,
        transform_input: list[str] | None = None,
        memory: Any = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(steps, transform_input=transform_input, memory=memory, verbose=verbose)
        self.signal = signal
        self.copies = copies

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        """Fit the steps to the images, and the last step to their copies too."""
        check_number("copies", self.copies, 0, 100, integer=True)
        signal = [self.signal] if isinstance(self.signal, str) or not np.iterable(self.signal) else list(self.signal)
        for name in signal:
            check_choice("signal", name, SIGNALS)
        has_descriptor = any(isinstance(step, ColorTextureDescriptor) for _, step in self.steps)
        if not (has_descriptor and self.copies and isinstance(self[-1], KernelDiscriminant)):
            return super().fit(X, y, **params)

        samples = X if hasattr(X, "__len__") else list(X)
        head = self[:-1]
        features = head.fit_transform(samples, y, **params)
        self.steps = [*head.steps, self.steps[-1]]  # With `memory`, the fitted steps are clones.
        # Copies are made before any ordering, since a picture's order can depend on its colors.
        start = [isinstance(step, ColorTextureDescriptor | Ordering) for _, step in self.steps].index(True)
        images = check_batch(self[:start].transform(samples) if start else samples)
        altered = [self[start:-1].transform(altered_copies(images, number, signal)) for number in range(self.copies)]
        self[-1].fit(features, y, altered=np.stack(altered, axis=1))
        return self

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return found.set_params(signal=self.signal, copies=self.copies) if isinstance(index, slice) else found
