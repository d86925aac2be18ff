"""Finding the images in a folder."""

import os
import re
import unicodedata
from pathlib import Path

_SUFFIXES = re.compile(
    r"\.(avif|bmp|gif|j2k|jfif|jp2|jpe|jpe?g|npy|p[bfgnp]m|png|ras|tiff?|webp"
    # Pictures all the same, so better named as unreadable than passed over in silence.
    r"|hei[cf]|jxl|tga)",
    re.IGNORECASE,
)
_SYSTEM_FOLDERS = ("__MACOSX", "__pycache__", "@eaDir", "$RECYCLE.BIN")


def has_image_suffix(path: Path) -> bool:
    """Whether a name ends as a picture's does."""
    return bool(_SUFFIXES.fullmatch(path.suffix))


def comparable_name(name: str | os.PathLike[str]) -> str:
    """A name without what some file systems ignore or change: its case, and how its accents are composed."""
    return unicodedata.normalize("NFC", os.fspath(name)).casefold()


def check_folder(folder: str | os.PathLike[str]) -> Path:
    """Return `folder` as a path, if it is a folder."""
    path = Path(folder).expanduser()
    if not path.exists():
        raise FileNotFoundError(f"There is no folder '{path}'. Check its name.")
    if not path.is_dir():
        raise NotADirectoryError(f"'{path}' is a file. Give a folder, and unpack an archive first.")
    return path


def list_folder(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the subfolders and the image files in a folder, by name, without hidden ones."""
    entries = sorted(folder.iterdir(), key=lambda entry: entry.name)
    visible = [each for each in entries if each.name[0] != "." and each.name not in _SYSTEM_FOLDERS]
    return (
        [each for each in visible if each.is_dir()],
        [each for each in visible if has_image_suffix(each) and not each.is_dir()],
    )


def find_images(folder: Path, _ancestors: tuple[Path, ...] = ()) -> list[Path]:
    """Return the image files at any depth under a folder, in a fixed order."""
    if folder.resolve() in _ancestors:  # a link back up the tree
        return []
    subfolders, images = list_folder(folder)
    for subfolder in subfolders:
        images += find_images(subfolder, (*_ancestors, folder.resolve()))
    return images
