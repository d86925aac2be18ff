"""Which types a model file may name, beyond those that skops trusts."""

import importlib
import re

# These folders compute and do nothing else. None of `io`, `datasets`, `plot`, `_jobs` and `cli` may
# be added: a file can have any trusted class constructed, with arguments of its choice.
_OUR_MODULES = re.compile(
    r"skcolormorph\.(_base|color|quantale|_order|ordering|morphology|labels|circular|feature|segmentation)(\.\w+)*"
)

_DISTANCES = (
    "BrayCurtis Canberra Chebyshev Dice Euclidean Hamming Haversine Jaccard Kulsinski Mahalanobis Manhattan Matching "
    "Minkowski RogersTanimoto RussellRao SEuclidean SokalMichener SokalSneath"
)

# The parts of fitted scikit-learn models, by module. They hold data and touch no file.
_PARTS = {
    "builtins": "NoneType frozenset range",
    "numpy": "dtype mean median",
    # Boosting's losses, which skops 0.13 does not trust by itself. The compiled ones do name "_loss" as their module.
    "_loss": (
        "CyAbsoluteError CyExponentialLoss CyHalfBinomialLoss CyHalfGammaLoss CyHalfMultinomialLoss "
        "CyHalfPoissonLoss CyHalfSquaredError CyHuberLoss CyPinballLoss"
    ),
    "sklearn._loss.link": "HalfLogitLink IdentityLink Interval LogitLink LogLink MultinomialLogit",
    "sklearn._loss.loss": (
        "AbsoluteError ExponentialLoss HalfBinomialLoss HalfGammaLoss HalfMultinomialLoss HalfPoissonLoss "
        "HalfSquaredError HuberLoss PinballLoss"
    ),
    "sklearn.calibration": "_CalibratedClassifier _SigmoidCalibration _TemperatureScaling",
    "sklearn.ensemble._hist_gradient_boosting.binning": "_BinMapper",
    "sklearn.ensemble._hist_gradient_boosting.predictor": "TreePredictor",
    "sklearn.feature_selection._mutual_info": "mutual_info_classif",
    "sklearn.feature_selection._univariate_selection": "chi2 f_classif f_regression",
    "sklearn.gaussian_process._gpc": "_BinaryGaussianProcessClassifierLaplace",
    "sklearn.gaussian_process.kernels": (
        "CompoundKernel ConstantKernel DotProduct ExpSineSquared Exponentiation Matern PairwiseKernel Product RBF "
        "RationalQuadratic Sum WhiteKernel"
    ),
    "sklearn.metrics._classification": (
        "accuracy_score balanced_accuracy_score brier_score_loss cohen_kappa_score f1_score fbeta_score "
        "jaccard_score log_loss matthews_corrcoef precision_score recall_score"
    ),
    "sklearn.metrics._dist_metrics": " ".join(
        f"{name}Distance{bits}" for name in _DISTANCES.split() for bits in (32, 64)
    ),
    "sklearn.metrics._ranking": "average_precision_score roc_auc_score top_k_accuracy_score",
    "sklearn.metrics._regression": "mean_absolute_error mean_squared_error r2_score root_mean_squared_error",
    "sklearn.metrics._scorer": "_MultimetricScorer _PassthroughScorer _Scorer",
    "sklearn.metrics.pairwise": (
        "additive_chi2_kernel chi2_kernel cosine_distances cosine_similarity euclidean_distances laplacian_kernel "
        "linear_kernel manhattan_distances polynomial_kernel rbf_kernel sigmoid_kernel"
    ),
    "sklearn.model_selection._split": (
        "GroupKFold GroupShuffleSplit KFold LeaveOneGroupOut LeaveOneOut PredefinedSplit RepeatedKFold "
        "RepeatedStratifiedKFold ShuffleSplit StratifiedGroupKFold StratifiedKFold StratifiedShuffleSplit"
    ),
    "sklearn.neighbors._ball_tree": "BallTree",
    "sklearn.neighbors._kd_tree": "KDTree",
    "sklearn.neural_network._stochastic_optimizers": "AdamOptimizer SGDOptimizer",
    "sklearn.tree._tree": "Tree",
    "sklearn.utils._bunch": "Bunch",
    "sklearn.utils._metadata_requests": "MetadataRequest MethodMetadataRequest",
}


def is_trusted(name: str) -> bool:
    """Whether a dotted name is a listed part, or a class that a computing folder of ours defines."""
    module, _, attribute = name.rpartition(".")
    return attribute in _PARTS.get(module, "").split() or _our_class(module, attribute) is not None


def public_module(module: str, attribute: str) -> str:
    """Return the public home of a class of ours, which outlasts a move between private files."""
    folder = ".".join(module.split(".")[:2])
    cls = _our_class(module, attribute)
    return folder if cls is not None and _our_class(folder, attribute) is cls else module


def _our_class(module: str, attribute: str) -> type | None:
    if not _OUR_MODULES.fullmatch(module):
        return None
    try:
        found = getattr(importlib.import_module(module), attribute, None)
    except ImportError:
        return None
    # Our modules also hold the names that they import, such as `Path`.
    return found if isinstance(found, type) and _OUR_MODULES.fullmatch(found.__module__) else None
