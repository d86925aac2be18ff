"""A ready texture classifier."""

from collections.abc import Collection
from typing import Any

from sklearn.pipeline import Pipeline

from ..._base import check_switch
from .._discriminant import KernelDiscriminant
from .descriptor import ColorTextureDescriptor
from .pipeline import RobustPipeline

_RobustPipeline = RobustPipeline  # Stored models name it so.


def make_texture_classifier(
    *,
    robust: bool = True,
    signal: str | Collection[str] = (),
    copies: int = 1,
    color_space: str | None = "auto",
    memory: Any = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Pipeline:
    """A classifier of gray, color and multi-band textures that needs no tuning, and few images a class.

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
    color_space : "auto" or None, default="auto"
        "auto" takes one, three or four channels for gray, RGB or RGBA, and any other number for bands. None takes
        any channels for bands, such as red, green, blue and infrared.
    memory : str, path or joblib.Memory, optional
        The descriptor's ``memory``: a folder in which the features of each image and copy are kept.
    n_jobs : int, optional
        The number of images described at once, as in joblib.
    verbose : bool, default=False
        Whether to show progress.

    Returns
    -------
    RobustPipeline or Pipeline
        The steps ``"descriptor"``, a :class:`ColorTextureDescriptor`, and ``"classifier"``, a
        :class:`KernelDiscriminant`. It takes images or file paths. It has ``predict_proba``, and
        ``score_samples``, which is negative for an image that is like none of the classes. ``signal`` and
        ``copies`` are parameters of the :class:`RobustPipeline` itself.

    Examples
    --------
    >>> from skcolormorph import make_texture_classifier
    >>> from skcolormorph.datasets import load_textures
    >>> model = make_texture_classifier().fit(*load_textures(split="train", return_X_y=True))
    >>> model.score(*load_textures(split="test", return_X_y=True)) > 0.9
    True
    """
    check_switch("robust", robust)
    descriptor = ColorTextureDescriptor(
        alignment=robust, color_space=color_space, memory=memory, n_jobs=n_jobs, verbose=verbose
    )
    steps = [("descriptor", descriptor), ("classifier", KernelDiscriminant(expect_altered=bool(robust)))]
    if robust:
        return RobustPipeline(steps, signal=signal, copies=copies)
    if signal or copies != 1:
        raise ValueError("`signal` and `copies` shape the altered copies, and robust=False makes none. Leave them out.")
    return Pipeline(steps)
