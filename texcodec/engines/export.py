"""Turn a file's tile and table into the folder that an engine takes."""

from typing import NamedTuple

import numpy as np

from ..gpu.options import GpuOptions
from ..gpu.texels import fits_blocks
from ..gpu.texture import write_texture
from ..imagefiles.raster import Raster
from ..imagefiles.values import meaning_of
from ..imagefiles.write import Written, write_image
from ..meaning.contents import Meaning
from . import shaders
from .conventions import for_shaders, in_whole_blocks
from .godot import godot_files, texture_resource
from .packing import arranged
from .parts import stems_for
from .target import Target


class Exported(NamedTuple):
    files: dict[str, bytes]
    notes: list[str]


def export_files(rasters: dict[str, Raster], table: np.ndarray, target: Target) -> Exported:
    """Return the files of one endless material, by name."""
    rasters = {name: for_shaders(each) for name, each in rasters.items()}
    stems = stems_for({name: meaning_of(each) for name, each in rasters.items()})
    maps = dict(zip(stems, rasters.values(), strict=True))
    maps = arranged(maps, target.arrangement)
    written = {stem: written_map(raster, target) for stem, raster in maps.items()}
    files = {stem + target.map_suffix: each.data for stem, each in written.items()}
    files[f"table{target.table_suffix}"] = written_table(table, target)
    if target.engine == "godot":
        texts = godot_files(maps, target.map_suffix)
    else:
        include = include_for(shaders.glsl(), target)
        texts = {f"endless.{target.engine}": f"{include}\n{_legend(maps, target.suffix)}"}
    notes = [(stem, note) for stem in maps for note in (maps[stem].note, written[stem].note)]
    files |= {name: text.encode() for name, text in texts.items()}
    return Exported(files, [f"{stem}: {note}" for stem, note in notes if note])


def include_for(glsl: str, target: Target) -> str:
    """Return a shader in the target's language, set to read the textures that go with it."""
    macros = "#define TXC_SOLID_TABLE\n" * (target.suffix == ".png")
    macros += "#define TXC_GREEN_DOWN\n" * (target.arrangement.green == "down")
    text = shaders.as_hlsl(glsl) if target.engine == "hlsl" else glsl
    return text.replace("\n\n", f"\n\n{macros}\n", 1) if macros else text


def written_map(raster: Raster, target: Target) -> Written:
    """Return the file of a map that tiles: a PNG, or blocks with their mipmaps."""
    if target.map_suffix == ".tres":
        return Written(texture_resource([raster], target.blocks, is_array=False).encode())
    if target.flip:
        raster = raster._replace(pixels=raster.pixels[::-1])
    if target.suffix == ".png":
        return write_image(raster, target.suffix)
    blocks = target.blocks if fits_blocks(raster) else "auto"
    options = GpuOptions(blocks, mipmaps=True, flip=target.flip)
    return write_texture(in_whole_blocks(raster, blocks), (True, True), target.suffix, options)


def written_table(table: np.ndarray, target: Target) -> bytes:
    """Return the file of a table, which is never compressed."""
    texels = _solid_table(table) if target.suffix == ".png" else table
    raster = Raster(
        texels[:: -1 if target.flip else 1], meaning=Meaning(("data",) * texels.shape[2])
    )
    if target.suffix == ".png":
        return write_image(raster, target.suffix).data
    options = GpuOptions(flip=target.flip)
    return write_texture(raster, (True, True), target.table_suffix, options).data


def _solid_table(table: np.ndarray) -> np.ndarray:
    """Return the table in a form that a loader of pictures has no cause to change.

    Each number gets the red and green of a texel, with no alpha, and the sides are powers of two.
    """
    rows = len(table)
    pairs = table.reshape(rows, -1, 2)
    return np.pad(pairs, ((0, (1 << (rows - 1).bit_length()) - rows), (0, 0), (0, 1)))


def _legend(maps: dict[str, Raster], suffix: str) -> str:
    """Return a comment that says what each texture holds, and how to sample it."""
    meanings = {stem: meaning_of(raster) for stem, raster in maps.items()}
    lines = [
        f"//   {stem}{suffix}: {meaning}; sample it as {'sRGB' if meaning.is_srgb else 'linear'}\n"
        for stem, meaning in meanings.items()
    ]
    return "// The textures beside this file:\n" + "".join(lines)
