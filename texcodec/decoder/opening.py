"""Open a file of any version."""

from dataclasses import replace

from ..container import format2, frame
from ..format1 import contents
from ..meaning.contents import role_of
from ..meaning.names import hints_of

File = contents.Contents | format2.NativeFile


def open_file(data: bytes, max_pixels: int) -> File:
    """Return the file with every field checked. A damaged frame or a later version is refused."""
    if frame.version_of(data) == 1:
        return _with_roles(contents.read(data, max_pixels))
    return format2.read(data, max_pixels)


def _with_roles(file: contents.Contents) -> contents.Contents:
    """Return the file with roles from its maps' names, since format 1 marks only normal maps."""
    maps = tuple(
        replace(item, role=role_of(hint.colours)) if hint.colours and not item.normal else item
        for item, hint in zip(file.maps, hints_of([m.name for m in file.maps]), strict=True)
    )
    return replace(file, channels=replace(file.channels, maps=maps))
