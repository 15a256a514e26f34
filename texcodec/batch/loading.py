"""Read an image, or a material as people download it: a folder or a zip file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from ..errors import InputError, LimitError, TexcodecError
from ..imagefiles.suffixes import IMAGE_SUFFIXES, UNREAD_SUFFIXES
from ..meaning.names import is_preview, shared_start
from ..options import Options
from ..system.storage import read_bytes
from .archives import is_zip, members_of, open_zip
from .tasks import cause_of, listed
from .udim import tile_of

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

    from ..imagefiles.raster import Raster

# No image takes more than four floats a pixel.
_MAX_BYTES_PER_PIXEL = 16
# It may take this much besides, for its headers and profiles.
_HEADER_BYTES = 1 << 24
_LOSSY_SUFFIXES = ".jpg", ".jpeg", ".webp", ".avif", ".heic"


@dataclass(frozen=True)
class _Source:
    path: PurePath
    read: Callable[[], bytes]


def load_raster(path: Path, max_pixels: int) -> "Raster":
    from ..imagefiles.read import read_image

    return read_image(read_bytes(path), max_pixels)


def load_material(
    paths: Sequence[Path], options: Options, side_files: Sequence[str] = (), tile: str = ""
) -> tuple[dict[str, "Raster"], list[str]]:
    """Return the maps by name, each with its meaning, and notes on what was left out or changed.

    With a UDIM `tile`, the maps of other tiles are passed over.
    """
    from .trimming import trimmed

    with ExitStack() as archives:
        sources, others = list[_Source](), list(side_files)
        for path in paths:
            for source in _sources_in(path, options.max_pixels, archives):
                if tile and tile_of(source.path.stem) not in (tile, ""):
                    continue
                is_image = source.path == path or source.path.suffix.lower() in IMAGE_SUFFIXES
                sources += [source] * is_image
                others += [source.path.name] * (not is_image)
        if not sources:
            raise InputError("it holds no image files")
        sources, previews = _without_previews(sources, options.names)
        rasters, doubles = _read_maps(sources, options.max_pixels)
    notes = [f"{name}: {raster.note}" for name, raster in rasters.items() if raster.note]
    rasters, trimmings = trimmed(rasters, options)
    unread = [name for name in others if PurePath(name).suffix.lower() in UNREAD_SUFFIXES]
    left_out = (
        _left_out(previews, "a preview", "previews"),
        _left_out(unread, "in a format that is not read", "in formats that are not read"),
        _left_out([name for name in others if name not in unread], "no image", "no images"),
    )
    return rasters, [*filter(None, left_out), *doubles, *trimmings, *notes]


def _left_out(names: Sequence[str], one: str, several: str) -> str:
    if len(names) < 2:
        return f"{names[0]} is {one}, so it is left out" if names else ""
    return f"{listed(names)} are {several}, so they are left out"


def _sources_in(path: Path, max_pixels: int, archives: ExitStack) -> Iterator[_Source]:
    if not is_zip(path):
        yield _Source(path, partial(read_bytes, path))
        return
    archive = archives.enter_context(open_zip(path))
    for place, member in members_of(archive):
        yield _Source(place, partial(_unzipped, archive, member, max_pixels))


def _unzipped(archive: "ZipFile", member: "ZipInfo", max_pixels: int) -> bytes:
    if member.file_size > _MAX_BYTES_PER_PIXEL * max_pixels + _HEADER_BYTES:
        raise LimitError(f"{member.file_size} bytes are over the limit (--max-pixels raises it)")
    try:
        return archive.read(member)
    except MemoryError:
        raise
    except Exception as error:  # Each way of packing fails in its own way.
        cause = "it needs a password" if member.flag_bits & 1 else str(error)
        raise InputError(f"it cannot be unzipped: {cause}") from None


def _without_previews(sources: list[_Source], kept: set[str]) -> tuple[list[_Source], list[str]]:
    """Return the sources that are no previews, and the names of the others.

    A preview says so in its name or in a folder below the others, unless all of them do.
    """
    top = len(shared_start([source.path.parent.parts for source in sources]))
    previews = [
        source
        for source in sources
        if any(map(is_preview, source.path.parts[top:])) and source.path.stem not in kept
    ]
    if len(previews) == len(sources):
        return sources, []
    return [s for s in sources if s not in previews], [source.path.name for source in previews]


def _read_maps(sources: list[_Source], max_pixels: int) -> tuple[dict[str, "Raster"], list[str]]:
    """Return the maps by name, and notes. Of one map in several formats, the deepest is taken."""
    from ..imagefiles.read import read_image

    found: dict[str, tuple[PurePath, Raster]] = {}
    notes = []
    for source in sources:
        try:
            best = source.path, read_image(source.read(), max_pixels)
        except (TexcodecError, OSError) as error:
            raise InputError(f"{source.path.name}: {cause_of(error)}") from None
        if rival := found.get(source.path.stem):
            if rival[0].parent != source.path.parent:
                raise InputError(f"two maps are named {source.path.stem}")
            best, other = sorted([rival, best], key=_fidelity, reverse=True)
            notes.append(f"{other[0].name} is {best[0].name} again, so it is left out")
        found[source.path.stem] = best
    return {name: raster for name, (_, raster) in found.items()}, notes


def _fidelity(found: tuple[PurePath, "Raster"]) -> tuple[int, int, bool]:
    path, raster = found
    return len(raster.pixels), raster.pixels.itemsize, path.suffix.lower() not in _LOSSY_SUFFIXES
