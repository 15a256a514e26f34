"""Decode the maps and the table that `texcodec export` writes of a file."""

from ..decoder.maps import check_endless, decode_rasters
from ..decoder.opening import open_file
from ..native import decoder
from ..options import View
from .terrain import TerrainLayer


def layer_of(name: str, data: bytes, max_pixels: int) -> TerrainLayer:
    file = check_endless(open_file(data, max_pixels))
    (height, width), table = decoder.read_endless(data)
    rasters = decode_rasters(file, View((width, height), max_pixels=max_pixels))
    return TerrainLayer(name, list(rasters.values()), table)
