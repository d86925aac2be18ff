"""Reading class numbers from files, with one number for each color in all of them."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from .decoding import LabelFile, decode_labels
from .painted import UNPAINTED

_Path: TypeAlias = str | os.PathLike[str]
_Paths: TypeAlias = list[Any] | tuple[_Path, ...]
_Kind: TypeAlias = Literal["classes", "strokes", "mask"]
_KINDS = ("classes", "strokes", "mask")


@overload
def read_labels(
    path: _Path, *, kind: _Kind = ..., painted_over: ArrayLike | None = ..., return_colors: Literal[False] = ...
) -> np.ndarray: ...
@overload
def read_labels(
    path: _Paths, *, kind: _Kind = ..., painted_over: Sequence[Any] | None = ..., return_colors: Literal[False] = ...
) -> list[np.ndarray]: ...
@overload
def read_labels(
    path: _Path | _Paths, *, kind: _Kind = ..., painted_over: Any = ..., return_colors: Literal[True]
) -> tuple[Any, dict[int, str]]: ...
def read_labels(
    path: _Path | _Paths, *, kind: _Kind = "classes", painted_over: Any = None, return_colors: bool = False
) -> Any:
    """Read the class numbers of a gray, palette or color-coded file.

    A gray file gives its numbers as they are stored, and a palette its indices. Colors are numbered from 1, the most
    common first; 0 is what is transparent, or else a black or white ground. See :doc:`/files`.

    Parameters
    ----------
    path : str, path-like, or list of them
        Any file that :func:`imread` reads. Give several in one call, so that a color has one number in all.
    kind : {"classes", "strokes", "mask"}, default="classes"
        What the file is. In ``"strokes"``, 0 must be the unpainted pixels, so a palette that has them under another
        index is read as colors; but if a file marks missing pixels, the unpainted ones are masked, and a 0 that is
        not masked is a class. In a ``"mask"``, black is 0, every other color is 1, and what is transparent is masked;
        gray keeps its levels. Only a mask may be a JPEG.
    painted_over : array, or list of one for each path, optional
        The image on which colors were painted directly. The pixels that still equal it are 0.
    return_colors : bool, default=False
        Also return the color that the files give each class.

    Returns
    -------
    labels : ndarray of shape (rows, cols), or a list of them
        A masked array if the file marks missing pixels: by a nodata value, a mask band or NaN.
    colors : dict of int to str
        Only with ``return_colors``: ``"#rrggbb"`` for each class but 0, where the files have colors and agree on them.

    Raises
    ------
    ValueError
        If a file is compressed with loss, or holds a photograph or measurements; or as for :func:`imread`.

    See Also
    --------
    imread : Read a file as colors.

    Examples
    --------
    >>> import tempfile
    >>> from skcolormorph.io import imwrite, read_labels
    >>> black, red, blue = (0, 0, 0), (255, 0, 0), (0, 0, 255)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     imwrite(f"{folder}/painted.png", [[black, red, blue, blue]])
    ...     read_labels(f"{folder}/painted.png", return_colors=True)
    (array([[0, 2, 1, 1]], dtype=uint8), {1: '#0000ff', 2: '#ff0000'})
    """
    if not isinstance(kind, str) or kind not in _KINDS:
        raise ValueError(f"Unknown kind {kind!r}. Use one of {', '.join(map(repr, _KINDS))}.")
    if kind == "mask" and (painted_over is not None or return_colors):
        raise ValueError("A mask's colors are all one class. Leave out `painted_over` and `return_colors`.")
    is_one = not isinstance(path, list | tuple)
    paths: list[Any] = [path] if is_one else list(path)  # type: ignore[arg-type]
    if not paths or not all(isinstance(each, str | os.PathLike) for each in paths):
        raise TypeError(f"read_labels takes a file's path, or a list of one or more, not this {type(path).__name__}.")
    images = [painted_over] * len(paths) if is_one or painted_over is None else list(painted_over)
    if len(images) != len(paths):
        raise ValueError(
            f"`painted_over` has {len(images)} images for {len(paths)} files. Give one, or None, for each."
        )

    files = []
    for each, image in zip(paths, images, strict=True):
        files.append(decode_labels(each, kind, None if image is None else np.asarray(image)))
    maps, colors = _number_alike(files, renumber_palettes=kind == "strokes")
    labels = [
        numbers if file.missing is None else np.ma.masked_array(numbers, file.missing, fill_value=0)
        for numbers, file in zip(maps, files, strict=True)
    ]
    result = labels[0] if is_one else labels
    return (result, {label: f"#{code:06x}" for label, code in colors.items()}) if return_colors else result


def _number_alike(files: list[LabelFile], renumber_palettes: bool) -> tuple[list[np.ndarray], dict[int, int]]:
    """Each file's labels, and each label's color code."""
    numbers = [file.numbers for file in files if file.numbers is not None]
    paints = [file.paint for file in files if file.paint is not None]
    if len(numbers) == len(files):
        pairs = sorted({pair for file in files for pair in _labels_with_colors(file)})
        colors = dict(pairs)
        if len(pairs) == len(colors) == len(set(colors.values())):  # One color for each label, and the reverse.
            return numbers, colors
        if not renumber_palettes or len(paints) < len(files):
            return numbers, {}
    if len(paints) < len(files):
        raise ValueError("Some of the files hold numbers, and others colors. Save them all in one way.")
    return _number_colors(paints)


def _labels_with_colors(file: LabelFile) -> list[tuple[int, int]]:
    """The distinct pairs of a label and a color code in a file that has both."""
    if file.numbers is None or file.paint is None:
        return []
    labeled = file.numbers > 0
    labels, first = np.unique(file.numbers[labeled], return_index=True)
    return list(zip(labels.tolist(), file.paint[labeled][first].tolist(), strict=True))


def _number_colors(paints: list[np.ndarray]) -> tuple[list[np.ndarray], dict[int, int]]:
    """The color with the most paint, which is usually the background's, becomes 1."""
    counts = Counter[int]()
    for paint in paints:
        codes, sizes = np.unique(paint[paint != UNPAINTED], return_counts=True)
        counts.update(dict(zip(codes.tolist(), sizes.tolist(), strict=True)))
    colors = {label: code for label, (code, _) in enumerate(counts.most_common(), 1)}
    maps = [np.zeros(paint.shape, np.min_scalar_type(len(colors))) for paint in paints]
    for labels, paint in zip(maps, paints, strict=True):
        for label, code in colors.items():
            labels[paint == code] = label
    return maps, colors
