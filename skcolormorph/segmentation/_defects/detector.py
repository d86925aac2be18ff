"""Knots and other defects of an oriented texture."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import ndimage
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from ..._base import Batch, ImageEstimator, Pixels, check_batch, check_choice, check_number, load_sample
from ..._base.glossary import documented
from ...color import convert
from ...color._encoding import blank_hidden
from .._samples import plane_pixels
from .board import Board, enlarge, shrink_valid

_SHRUNK_SIDE = 128
_PIXELS = 4000  # Drawn from each class of each training image.
_FOLDS = 4
_LEAST_FLAGGED_SHARE = 0.2  # The share of a defect's pixels that must be flagged.
_LARGEST_SQUARE = 32  # The circular top-hat takes up to the fourth power of its side.
_TRIAL_IMAGES = 8
_MOST_FLAGGED_SURFACE = 0.25  # Defects cover less of a surface than this, so the rest are false alarms.


@documented
class DefectDetector(ImageEstimator):
    """Find knots and other defects in wood, or in any texture with a grain.

    Fitted without masks, it is Hanbury and Serra's method: find the board, and flag the residue of the
    connected labeled opening of its orientations. Fitted with masks, it learns which pixels to flag from
    that residue, the circular top-hat of the orientations, and color top-hats.

    The method without masks needs an even grain, and ``fit`` warns if it flags over a quarter of the training
    images' surface. Missing pixels are never part of the board.

    {parameters}
    shrink : int, optional
        Images are shrunk by this factor, and the other lengths count shrunk pixels. Veins should end up a
        few pixels apart. By default it brings the training images' shorter side to about 128 pixels.
    window : int, default=8
        The side of the frame in which an orientation is measured.
    step : int, default=4
        The distance between frames.
    size : int, default=5
        A region of even grain is sound if it holds a square of this many frames a side; with masks, at most 32.
    omega : float, default=45
        How far the orientation may vary in such a region, in degrees, from 1 to 90.
    background : {"dark", "light"} or None, default="dark"
        What surrounds the board, if anything does. None takes the whole image as board.
    classifier : classifier, optional
        Any with ``predict_proba``; by default a logistic regression that weighs both classes the same.
    max_false_alarm : float, default=0.03
        The share of the sound surface that a trained detector may flag. The threshold is set to keep to it
        on training images held out from the classifier, and is never below a probability of one half.
    random_state : int, RandomState or None, default=0
        Draws the training pixels.

    Attributes
    ----------
    shrink_ : int
        The factor by which images are shrunk.
    classifier_ : classifier or None
        The fitted classifier; None without masks.
    threshold_ : float
        The probability above which a pixel is flagged.

    See Also
    --------
    SurfaceInspector : Learn any surface from sound samples alone. Without masks, prefer it.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import DefectDetector
    >>> veins = np.tile(0.6 + 0.1 * np.sin(np.arange(96)), (96, 1))
    >>> veins[40:52, 40:52] = veins[40:52, 40:52].T.copy()
    >>> flagged = DefectDetector().fit([veins]).predict([veins])[0]
    >>> print(flagged[46, 46], flagged[10, 10])
    True False
    """

    _result = "map"

    def __init__(
        self,
        *,
        shrink: int | None = None,
        window: int = 8,
        step: int = 4,
        size: int = 5,
        omega: float = 45.0,
        background: str | None = "dark",
        classifier: Any = None,
        max_false_alarm: float = 0.03,
        random_state: int | np.random.RandomState | None = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.shrink = shrink
        self.window = window
        self.step = step
        self.size = size
        self.omega = omega
        self.background = background
        self.classifier = classifier
        self.max_false_alarm = max_false_alarm
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def predict(self, X: Any) -> Any:
        """Flag the defects of each image.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths, at the resolution of the training images.

        Returns
        -------
        ndarray or list
            A boolean map of each image's size.
        """
        return self._maps(self._flag, X, False)

    def predict_proba(self, X: Any) -> Any:
        """The probability of a defect at each pixel: 0 off the board, and only 0 or 1 without masks.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.

        Returns
        -------
        ndarray or list
            A float map of each image's size.
        """
        return self._maps(self._probabilities, X, np.nan)

    def find_boards(self, X: Any) -> Any:
        """The part of each image that is inspected.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.

        Returns
        -------
        ndarray or list
            A boolean map of each image's size.
        """
        return self._maps(lambda board: board.mask, X, False)

    def score(self, X: Any, y: Any) -> float:
        """The mean of two shares: of the defects found, and of the sound surface left unflagged.

        A defect is a connected part of a mask, and is found if a fifth of its pixels are flagged.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.
        y : sequence
            A mask or its file for each image, nonzero at the defects.

        Returns
        -------
        float
            From 0 to 1. Images without any defect are scored on their sound surface alone.
        """
        check_is_fitted(self)
        samples = check_batch(X)
        correct, totals = np.sum(self._map(self._count, samples, _check_masks(y, samples)), axis=0)
        if not totals.any():
            raise ValueError("These images have no board and no defect to score. Check `background`.")
        return float(np.mean(correct[totals > 0] / totals[totals > 0]))

    def _needs_fit(self) -> bool:
        return True

    def _fit(self, samples: Batch, y: Any) -> None:
        self._check_parameters(trained=y is not None)
        masks = None if y is None else _check_masks(y, samples)
        factor = self.shrink or max(round(np.median(self._map(_shorter_side, samples)) / _SHRUNK_SIDE), 1)
        if masks is None:
            self._try_on(samples[:: -(-len(samples) // _TRIAL_IMAGES)], factor)
        classifier, threshold = (None, 0.5) if masks is None else self._learn(samples, masks, factor)
        self.shrink_, self.classifier_, self.threshold_ = int(factor), classifier, threshold

    def _check_parameters(self, trained: bool) -> None:
        if self.shrink is not None:
            check_number("shrink", self.shrink, 1, 2**31, integer=True)
        for name in ("window", "step", "size"):
            check_number(name, getattr(self, name), 1, 4096, integer=True)
        if trained and self.size > _LARGEST_SQUARE:
            raise ValueError(
                f"With masks, size={self.size} would take very long. Set it to at most {_LARGEST_SQUARE}, "
                "and raise `step` or `shrink` for a larger square."
            )
        check_number("omega", self.omega, 1, 90)
        check_number("max_false_alarm", self.max_false_alarm, 0, 1)
        check_random_state(self.random_state)
        if self.background is not None:
            check_choice("background", self.background, ("dark", "light"))
        if self.classifier is not None and not hasattr(self.classifier, "predict_proba"):
            raise ValueError(
                f"The classifier {self.classifier!r} has no predict_proba, which the threshold needs. "
                "Wrap it in sklearn.calibration.CalibratedClassifierCV."
            )

    def _try_on(self, samples: Batch, factor: int) -> None:
        """Warn if the method without masks cannot judge this material."""

        def areas(image: Any) -> tuple[int, int]:
            board = self._board_of(plane_pixels(image), factor)
            return board.residue.sum(), board.mask.sum()

        flagged, surface = np.sum(self._map(areas, samples), axis=0)
        if flagged > _MOST_FLAGGED_SURFACE * surface:
            warnings.warn(
                f"The detector flags {flagged / surface:.0%} of the surface that it was fitted on. Without masks it "
                "flags whatever has no even grain, so it cannot judge this material at this scale. Use "
                "SurfaceInspector, which learns any surface from sound samples; or fit this with masks of some "
                "defects, or change `shrink`, `window` or `omega`.",
                stacklevel=4,
            )

    def _learn(self, samples: Batch, masks: list[Any], factor: int) -> tuple[Any, float]:
        """The fitted classifier and its threshold."""
        seeds = check_random_state(self.random_state).randint(2**31 - 1, size=len(samples))
        drawn = self._map(self._draw, samples, masks, seeds, [factor] * len(samples))
        features, defective = (np.concatenate(part) for part in zip(*drawn, strict=True))
        if not _has_both_classes(defective):
            raise ValueError(
                f"Shrunk by {factor}, the masks mark {'no sound' if defective.any() else 'no defective'} pixel "
                "on any board. Make them nonzero at the defects only, lower `shrink` if the defects are thin, "
                "and check `background`; or fit without masks."
            )
        classifier = self.classifier
        if classifier is None:
            regression = LogisticRegression(class_weight="balanced", solver="newton-cholesky")
            classifier = make_pipeline(StandardScaler(), regression)
        fitted = clone(classifier).fit(features, defective)

        # A classifier is too sure of the boards that it has seen, so each is judged without it if it can be.
        probabilities = fitted.predict_proba(features)[:, 1]
        boards = np.repeat(np.arange(len(drawn)), [len(labels) for _, labels in drawn])
        folds = min(len(np.unique(boards)), _FOLDS)
        for train, test in GroupKFold(folds).split(features, groups=boards) if folds > 1 else ():
            if _has_both_classes(defective[train]):
                blind = clone(classifier).fit(features[train], defective[train])
                probabilities[test] = blind.predict_proba(features[test])[:, 1]
        return fitted, max(float(np.quantile(probabilities[~defective], 1 - self.max_false_alarm)), 0.5)

    def _draw(self, image: Any, mask: Any, seed: int, factor: int) -> tuple[np.ndarray, np.ndarray]:
        """The features and classes of some pixels. Those that a defect only grazes belong to neither class."""
        pixels, rng = plane_pixels(image), np.random.default_rng(seed)
        board = self._board_of(pixels, factor)
        cover = shrink_valid(_load_mask(mask, pixels)[..., None], pixels.valid, factor)[0][board.mask, 0]
        classes = np.flatnonzero(cover == 0), np.flatnonzero(cover >= 0.5)
        chosen = np.concatenate([rng.permutation(members)[:_PIXELS] for members in classes])
        return board.features()[chosen], cover[chosen] > 0

    def _board_of(self, pixels: Pixels, factor: int) -> Board:
        colors, valid = shrink_valid(convert(blank_hidden(pixels.colors), "rgb"), pixels.valid, factor)
        return Board(colors, valid, self.background, self.window, self.step, self.size, self.omega)

    def _maps(self, measure: Callable[[Board], np.ndarray], X: Any, blank: Any) -> Any:
        """A measure of each image's board, at the image's size, and ``blank`` where a pixel is missing."""

        def one(image: Any) -> Any:
            pixels = plane_pixels(image)
            shrunk = measure(self._board_of(pixels, self.shrink_))
            return pixels.as_map(enlarge(shrunk, self.shrink_, pixels.stored.shape), blank)

        return self._apply(one, X)

    def _probabilities(self, board: Board) -> np.ndarray:
        if self.classifier_ is None or not board.mask.any():
            return board.residue.astype(np.float64)
        probabilities = np.zeros(board.mask.shape)
        probabilities[board.mask] = self.classifier_.predict_proba(board.features())[:, 1]
        return probabilities

    def _flag(self, board: Board) -> np.ndarray:
        return self._probabilities(board) > self.threshold_

    def _count(self, image: Any, mask: Any) -> list[list[int]]:
        """The defects found and the sound pixels spared; then how many there are of each."""
        pixels = plane_pixels(image)
        board, defective = self._board_of(pixels, self.shrink_), _load_mask(mask, pixels)
        flagged, inspected = (enlarge(each, self.shrink_, defective.shape) for each in (self._flag(board), board.mask))
        sound = inspected & ~defective & pixels.valid_map
        defects, count = ndimage.label(defective, np.ones((3, 3)))
        found = ndimage.mean(flagged, defects, np.arange(1, count + 1)) >= _LEAST_FLAGGED_SHARE
        return [[found.sum(), (sound & ~flagged).sum()], [count, sound.sum()]]


def _has_both_classes(defective: np.ndarray) -> bool:
    return bool(defective.any() and not defective.all())


def _shorter_side(image: Any) -> int:
    return min(plane_pixels(image).stored.shape[:2])


def _check_masks(y: Any, samples: Batch) -> list[Any]:
    masks = list(y) if np.iterable(y) and not isinstance(y, str) else [y]
    if len(masks) != len(samples):
        raise ValueError(
            f"There are {len(samples)} images but {len(masks)} masks. Give y as a list with one mask per image."
        )
    return masks


def _load_mask(mask: Any, pixels: Pixels) -> np.ndarray:
    marks, shape = pixels.align_map(load_sample(mask)), pixels.shape
    if marks.shape[:2] != shape or marks.ndim > 3:
        raise ValueError(
            f"A mask has shape {marks.shape}, but its image has {shape} pixels. "
            "Give each image a mask of its own size, nonzero at the defects."
        )
    return Pixels.read(marks).colors[..., :3].any(axis=-1) & pixels.valid_map
