"""The files that lie beside an image and describe it, as GDAL and photo editors write them."""

import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_OVERVIEWS = (".ovr", ".ovr.aux.xml", ".msk.ovr")
_MASK, _NOTES = ".msk", ".aux.xml"
# Endings that follow the image's whole name, and so belong to it alone.
_AFTER_NAME = (*_OVERVIEWS, _MASK, _NOTES, ".aux", ".vat.dbf", ".xml", ".xmp", ".json", ".points")
# Endings that replace the image's own. Such a file may belong to another of that name, as a .prj to a shapefile.
_POSITIONS = (".wld", ".tab", ".map", ".rpb", ".rpc", "_rpc.txt", ".aux", ".rrd")
_AFTER_STEM = (*_POSITIONS, ".prj", ".imd", ".hdr", ".clr", ".xml", ".xmp")
_STATISTICS = re.compile(
    rb'<Histograms>.*?</Histograms>|<MDI key="STATISTICS_.*?</MDI>|</?(PAMDataset|PAMRasterBand|Metadata)\b[^>]*>',
    re.DOTALL,
)


def find_mask_file(image: Path) -> Path | None:
    """The file that holds an image's mask band, if there is one."""
    return next(iter(_find(image, image.name, [_MASK])), None)


def name_lost_sidecars(source: Path, result: Path, has_read_mask: bool) -> list[str]:
    """Name the source's sidecars that do not also describe the result."""
    kept = {each.resolve() for each in _find_all(result)}
    return [
        f"what its {_ending(each, source)} file says"
        for each in _find_all(source)
        if each.resolve() not in kept and not (has_read_mask and each == find_mask_file(source))
    ]


def clear_stale_sidecars(result: Path, source: Path | None, was_replaced: bool, holds_mask: bool) -> None:
    """Delete the overviews, statistics and mask of the file that a result has replaced. Warn of what remains.

    Only the result of another `source` makes the old file's position and notes wrong; any other may be the same
    picture, edited. `holds_mask` tells whether the result's format has a mask of its own.
    """
    is_in_place = source is not None and source.resolve() == result.resolve()
    is_unrelated = source is not None and not is_in_place
    of_source = set() if source is None else {source.resolve()}
    if source is not None and is_unrelated:
        of_source |= {each.resolve() for each in _find_all(source)}
    left: dict[str, Path] = {}
    for image in {result, result.resolve()}:  # A link has sidecars under either name.
        notes, mask = _find(image, image.name, [_NOTES]), _find(image, image.name, [_MASK])
        stale = _find(image, image.name, _OVERVIEWS) + (mask if is_unrelated or holds_mask else [])
        stale += [each for each in notes if is_unrelated or _holds_only_statistics(each)]
        for each in stale if was_replaced else ():
            with suppress(OSError):  # It is then named below.
                if each.resolve() not in of_source:
                    each.unlink()
        misleading = stale + notes
        if not is_in_place:
            misleading += mask + _find(image, image.stem, [*_world_endings(image), *_POSITIONS])
        left |= {each.name: each for each in misleading if each.exists() and each.resolve() not in of_source}
    if left:
        warnings.warn(
            f"Beside '{result}' lies what was written for an earlier file: {', '.join(sorted(left))}. "
            "GDAL applies that to the new one. Delete what is no longer true.",
            stacklevel=1,
        )


def _ending(sidecar: Path, image: Path) -> str:
    return sidecar.name.removeprefix(image.name if sidecar.name.startswith(f"{image.name}.") else image.stem)


def _holds_only_statistics(notes: Path) -> bool:
    try:
        return not _STATISTICS.sub(b"", notes.read_bytes()).strip()
    except OSError:
        return False


def _world_endings(image: Path) -> list[str]:
    """A world file's endings: .tfw or .tifw for .tif."""
    ending = image.suffix.lower()
    return [f"{ending[:2]}{ending[-1]}w", f"{ending}w"] if ending else []


def _find_all(image: Path) -> list[Path]:
    return _find(image, image.name, _AFTER_NAME) + _find(image, image.stem, [*_world_endings(image), *_AFTER_STEM])


def _find(image: Path, beginning: str, endings: Iterable[str]) -> list[Path]:
    """The files beside an image that have these endings, in either case. Listing a large folder would be slow."""
    found = []
    for ending in dict.fromkeys(endings):
        spellings = (image.with_name(beginning + each) for each in (ending, ending.upper()))
        with suppress(OSError):  # The name may be too long.
            found += [each for each in spellings if each != image and each.is_file()][:1]
    return found
