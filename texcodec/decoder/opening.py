"""Open a file of any version."""

from ..container import format2, frame
from ..format1 import contents

File = contents.Contents | format2.NativeFile


def open_file(data: bytes, max_pixels: int) -> File:
    """Return the file with every field checked. A damaged frame or a later version is refused."""
    read = contents.read if frame.version_of(data) == 1 else format2.read
    return read(data, max_pixels)
