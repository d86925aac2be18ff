"""A ready texture classifier."""

from sklearn.pipeline import Pipeline

from ._color_texture import ColorTextureDescriptor
from ._discriminant import KernelDiscriminant


def make_texture_classifier(*, n_jobs: int | None = None, verbose: bool = False) -> Pipeline:
    """A classifier of gray and color textures that needs no tuning, and only a few images a class.

    Parameters
    ----------
    n_jobs : int, optional
        The number of images described at once, as in joblib.
    verbose : bool, default=False
        Whether to show progress.

    Returns
    -------
    Pipeline
        The steps ``"descriptor"``, a :class:`ColorTextureDescriptor`, and ``"classifier"``, a
        :class:`KernelDiscriminant`. It takes images or file paths, and has ``predict_proba``.

    Examples
    --------
    >>> from skcolormorph import make_texture_classifier
    >>> from skcolormorph.datasets import load_textures
    >>> model = make_texture_classifier().fit(*load_textures(split="train", return_X_y=True))
    >>> model.score(*load_textures(split="test", return_X_y=True)) > 0.9
    True
    """
    descriptor = ColorTextureDescriptor(n_jobs=n_jobs, verbose=verbose)
    return Pipeline([("descriptor", descriptor), ("classifier", KernelDiscriminant())])
