"""Opening a file of any version."""

from ..container import format2, frame
from ..format1 import contents

File = contents.Contents | format2.NativeFile


def open_file(data: bytes, max_pixels: int) -> File:
    """Every field is checked. Either reader refuses a damaged frame or a later version."""
    return (contents.read if frame.version_of(data) == 1 else format2.read)(data, max_pixels)
