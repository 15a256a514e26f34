"""Decode the files of `texcodec export`, and choose between a material and a terrain."""

from ..block_formats import BLOCK_SIDE
from ..decoder.maps import check_endless, decode_rasters
from ..decoder.opening import open_file
from ..imagefiles.raster import Raster
from ..native import decoder
from ..options import View
from .export import Exported, export_files
from .target import Target
from .terrain import TerrainLayer, terrain_files


def layer_of(name: str, data: bytes, max_pixels: int) -> TerrainLayer:
    file = check_endless(open_file(data, max_pixels))
    (height, width), table = decoder.read_endless(data)
    rasters = decode_rasters(file, View((width, height), max_pixels=max_pixels))
    return TerrainLayer(name, rasters, table)


def exported(layers: list[TerrainLayer], weights: list[Raster], target: Target) -> Exported:
    if len(layers) > 1 or weights:
        return terrain_files(layers, weights, target)
    files, notes = export_files(layers[0].maps, layers[0].table, target)
    return Exported(files, [f"{layers[0].name}: {note}" for note in notes])


def exported_names(layers: list[TerrainLayer], weights: list[Raster], target: Target) -> list[str]:
    """Return the names of the files at once, by exporting one block of each map."""

    def corner(raster: Raster) -> Raster:
        return raster._replace(pixels=raster.pixels[:BLOCK_SIDE, :BLOCK_SIDE])

    small = [each._replace(maps={n: corner(m) for n, m in each.maps.items()}) for each in layers]
    return list(exported(small, weights, target).files)
