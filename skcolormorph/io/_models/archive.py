"""Model files: a skops archive with a manifest."""

import json
import os
import zlib
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from .._atomic import replacing
from .._refusal import Refusal
from .defaults import restore_default_parts, store_default_parts
from .other_releases import adapt_to_installed_release
from .schema import Archive, Node, attributes, plain_node, set_attributes
from .trust import is_trusted, public_module
from .version_1 import migrate_stroke_trees

_VERSION = 2
_MANIFEST = "skcolormorph.json"


def save_model(model: Any, path: str | os.PathLike[str], *, trusted: Iterable[Any] = ()) -> None:
    """Save an estimator or Pipeline to a file that is loaded without running code from it.

    The file is loaded once before it replaces anything, so a model that could not come back
    is refused now. See :doc:`/files` for the format.

    Parameters
    ----------
    model : estimator
        Made of skcolormorph's and scikit-learn's estimators, fitted or not.
    path : str or path-like
        Where to write; ``.skops`` is the usual ending.
    trusted : iterable of classes, functions or their dotted names, default=()
        Your own parts of the model. :func:`load_model` will need them too.

    Raises
    ------
    ValueError
        If the model has a part that cannot be stored or is not trusted, such as a lambda.

    See Also
    --------
    load_model : Load the file.

    Examples
    --------
    >>> import tempfile
    >>> from skcolormorph import ReferenceOrdering
    >>> from skcolormorph.io import load_model, save_model
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_model(ReferenceOrdering("red"), f"{folder}/red.skops")
    ...     load_model(f"{folder}/red.skops")
    ReferenceOrdering(reference='red')
    """
    if isinstance(model, str | os.PathLike) or not hasattr(model, "get_params"):
        raise TypeError(f"save_model takes an estimator, then a path, not {type(model).__name__} first.")
    with replacing(path) as draft:
        try:
            content = _pack(model)
            _unpack(content, trusted)
        except Refusal as refusal:
            raise ValueError(f"Cannot save '{os.fspath(path)}', as it would not load: {refusal}") from None
        draft.write(content)


def load_model(path: str | os.PathLike[str], *, trusted: Iterable[Any] = ()) -> Any:
    """Load a file written by :func:`save_model`.

    The file holds data and names of types, and no code. Only skcolormorph's classes,
    scikit-learn's estimators with their parts, and NumPy's arrays are accepted.

    Parameters
    ----------
    path : str or path-like
        The model file.
    trusted : iterable of classes, functions or their dotted names, default=()
        What else the model may be made of. The file can have these called, so list only
        what is harmless with any arguments.

    Returns
    -------
    estimator
        The model as it was saved.

    Raises
    ------
    ValueError
        If the file is truncated, is no model file, comes from a newer release, or names a
        type that is not trusted.

    See Also
    --------
    save_model : Write the file, with an example.
    """
    try:
        return _unpack(Path(path).expanduser().read_bytes(), trusted)
    except Refusal as refusal:
        raise ValueError(f"Cannot load '{os.fspath(path)}': {refusal}") from refusal.__cause__


def _pack(model: Any) -> bytes:
    import sklearn
    import skops.io

    from ... import __version__

    try:
        skops_bytes = skops.io.dumps(model)
    except Exception as error:  # whatever a part raises when asked for its state
        raise Refusal(f"a part of it cannot be stored ({error}). Replace that part.") from error
    manifest = {"version": _VERSION, "skcolormorph": __version__, "scikit-learn": sklearn.__version__}
    archive = Archive.read(skops_bytes)
    for node in archive.nodes():
        _make_portable(node)
    store_default_parts(archive)
    _forget_memories(archive)
    return archive.to_bytes(ZIP_DEFLATED, {_MANIFEST: json.dumps(manifest)})


def _make_portable(node: Node) -> None:
    """Name our classes by their public modules, and spell keys so that they come back as they were."""
    if node["__loader__"] == "ObjectNode":
        node["__module__"] = public_module(node["__module__"], node["__class__"])
    elif node["__loader__"] == "DictNode":
        kinds = [kind["__class__"] for kind in node["key_types"]["content"]]
        if len(kinds) > len(node["content"]) and not {"str", "str_"}.issuperset(kinds):
            raise Refusal("a dictionary in it has keys that are spelled alike, as 1 and '1' are. Use one kind of key.")
        # skops rebuilds a key by calling its type on its text, and bool("false") is True.
        keys = zip(node["content"], kinds, strict=False)
        spelled = ["" if key == "false" and kind in ("bool", "bool_") else key for key, kind in keys]
        node["content"] = dict(zip(spelled, node["content"].values(), strict=True))


def _forget_memories(archive: Archive) -> None:
    """A descriptor's cache belongs to one machine, and no model file may choose a folder to be written to."""
    for node in archive.nodes():
        is_ours = node["__loader__"] == "ObjectNode" and str(node["__module__"]).startswith("skcolormorph.feature")
        if is_ours and "memory" in (values := attributes(node)):
            set_attributes(node, values | {"memory": plain_node(None)})


def _unpack(content: bytes, trusted: Iterable[Any]) -> Any:
    manifest = _read_manifest(content)
    import skops.io

    allowed = {each if isinstance(each, str) else f"{each.__module__}.{each.__name__}" for each in trusted}
    try:
        content = _upgraded(content, manifest)
        names = skops.io.get_untrusted_types(data=content)
        unknown = [name for name in names if name not in allowed and not is_trusted(name)]
        if not unknown:
            return skops.io.loads(content, trusted=names)
    except Exception as error:
        raise Refusal(
            f"it is damaged, or needs other versions ({error}). It was written by skcolormorph "
            f"{manifest.get('skcolormorph')} with scikit-learn {manifest.get('scikit-learn')}."
        ) from error
    if any(name.endswith(".<lambda>") for name in unknown):
        raise Refusal("it holds a lambda. Define a function in a module, and list it in trusted=[...].")
    raise Refusal(
        f"it names what this release does not know or trust: {', '.join(unknown)}. "
        "If these are yours and harmless, list them in trusted=[...]."
    )


def _upgraded(content: bytes, manifest: dict[str, Any]) -> bytes:
    """The file as the installed releases need it. This constructs nothing, and its result is audited afterwards."""
    import sklearn

    archive = Archive.read(content)
    if manifest["version"] == 1:
        migrate_stroke_trees(archive)
        if manifest.get("scikit-learn") != sklearn.__version__:
            store_default_parts(archive)
    restore_default_parts(archive)
    _forget_memories(archive)
    adapt_to_installed_release(archive)
    return archive.to_bytes()


def _read_manifest(content: bytes) -> dict[str, Any]:
    not_a_model = Refusal(
        "it is not a skcolormorph model. Make one with `skcolormorph train --model` or save_model. "
        "Pickles are never loaded."
    )
    if not b"PK\3\4".startswith(content[:4]):
        raise not_a_model
    try:
        with ZipFile(BytesIO(content)) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
        newer = manifest["version"] > _VERSION
    except KeyError:
        raise not_a_model from None
    except (BadZipFile, zlib.error, EOFError, ValueError, TypeError, NotImplementedError) as error:
        raise Refusal("it is truncated or damaged. Copy or save it again.") from error
    if newer:
        raise Refusal(
            f"it is in format {manifest['version']}, from the newer skcolormorph "
            f"{manifest.get('skcolormorph')}. Upgrade skcolormorph to load it."
        )
    return manifest
