"""Decode a file's maps and table, and return what `texcodec export` writes of them."""

from ..decoder.maps import check_endless, decode_pictures
from ..decoder.opening import open_file
from ..native import decoder
from ..options import View
from .export import Exported, export_files


def export(data: bytes, engine: str, suffix: str, max_pixels: int, flip: bool = False) -> Exported:
    file = check_endless(open_file(data, max_pixels))
    (height, width), table = decoder.read_endless(data)
    pictures = decode_pictures(file, View((width, height), max_pixels=max_pixels))
    return export_files(list(pictures.values()), table, engine, suffix, flip)
