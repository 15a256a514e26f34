"""Turn a file's tile and table into the folder that an engine takes."""

from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..gpu.options import GpuOptions
from ..gpu.texture import write_texture
from ..imagefiles.picture import Picture
from ..imagefiles.values import meaning_of
from ..imagefiles.write import Written, write_image
from ..meaning.contents import Meaning
from . import shaders
from .conventions import for_shaders, in_whole_blocks
from .godot import godot_files
from .parts import stems_for


class Exported(NamedTuple):
    files: dict[str, bytes]
    notes: list[str]


def export_files(
    pictures: list[Picture], table: np.ndarray, engine: str, suffix: str, flip: bool = False
) -> Exported:
    """Return the files by name. With `flip`, each texture has its bottom row first."""
    if engine == "godot" and suffix != ".dds":
        raise InputError("Godot would change other files on import, so it gets .dds")
    if engine == "godot" and flip:
        raise InputError("Godot keeps the top row first, so it cannot take --flip")
    pictures = [for_shaders(picture) for picture in pictures]
    if suffix != ".png":
        pictures = [in_whole_blocks(picture) for picture in pictures]
    maps = dict(zip(stems_for(list(map(meaning_of, pictures))), pictures, strict=True))
    options = GpuOptions("auto", mipmaps=True, flip=flip)
    written = {stem: _written(picture, suffix, options) for stem, picture in maps.items()}
    texels = _solid_table(table) if suffix == ".png" else table
    numbers = Picture(texels, meaning=Meaning(("data",) * texels.shape[2]))
    written["table"] = _written(numbers, suffix, GpuOptions(flip=flip))
    if engine == "godot":
        texts = godot_files(pictures)
    else:
        include = shaders.glsl() if engine == "glsl" else shaders.hlsl()
        if suffix == ".png":
            include = include.replace("\n\n", "\n\n#define TXC_SOLID_TABLE\n\n", 1)
        texts = {f"endless.{engine}": f"{include}\n{_legend(maps, suffix)}"}
    notes = [(stem, note) for stem in maps for note in (maps[stem].note, written[stem].note)]
    files = {stem + suffix: each.data for stem, each in written.items()}
    files |= {name: text.encode() for name, text in texts.items()}
    return Exported(files, [f"{stem}: {note}" for stem, note in notes if note])


def _solid_table(table: np.ndarray) -> np.ndarray:
    """Return the table in a form that a loader of pictures has no cause to change.

    Each number gets the red and green of a texel, with no alpha, and the sides are powers of two.
    """
    rows = len(table)
    pairs = table.reshape(rows, -1, 2)
    return np.pad(pairs, ((0, (1 << (rows - 1).bit_length()) - rows), (0, 0), (0, 1)))


def _legend(maps: dict[str, Picture], suffix: str) -> str:
    """Return a comment that says what each texture holds, and how to sample it."""
    meanings = {stem: meaning_of(picture) for stem, picture in maps.items()}
    lines = [
        f"//   {stem}{suffix}: {meaning}; sample it as {'sRGB' if meaning.is_srgb else 'linear'}\n"
        for stem, meaning in meanings.items()
    ]
    return "// The textures beside this file:\n" + "".join(lines)


def _written(picture: Picture, suffix: str, options: GpuOptions) -> Written:
    if options.flip:
        picture = picture._replace(pixels=picture.pixels[::-1])
    if suffix == ".png":
        return write_image(picture, suffix)
    return write_texture(picture, (True, True), suffix, options)
