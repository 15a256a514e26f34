"""Turn a file's tile and table into the folder that an engine takes."""

from typing import NamedTuple

import numpy as np

from ..block_formats import BLOCK_SIDE
from ..errors import InputError
from ..gpu.options import GpuOptions
from ..gpu.texture import write_texture
from ..imagefiles.picture import Picture
from ..imagefiles.values import meaning_of
from ..imagefiles.write import Written, write_image
from ..meaning.contents import Meaning
from . import shaders
from .godot import godot_files
from .parts import stems_for


class Exported(NamedTuple):
    files: dict[str, bytes]
    notes: list[str]


def export_files(pictures: list[Picture], table: np.ndarray, engine: str, suffix: str) -> Exported:
    if engine == "godot" and suffix != ".dds":
        raise InputError("Godot would change other files on import, so it gets .dds")
    has_blocks = not any(side % BLOCK_SIDE for side in pictures[0].pixels.shape[:2])
    options = GpuOptions("auto" if has_blocks else None, mipmaps=True)
    stems = stems_for(list(map(meaning_of, pictures)))
    written = {
        stem: _written(picture, suffix, options)
        for stem, picture in zip(stems, pictures, strict=True)
    }
    written["table"] = _written(
        Picture(table, meaning=Meaning(("data",) * 4)), suffix, GpuOptions()
    )
    texts = (
        godot_files(pictures)
        if engine == "godot"
        else {f"endless.{engine}": {"glsl": shaders.glsl, "hlsl": shaders.hlsl}[engine]()}
    )
    notes = [f"{stem}: {each.note}" for stem, each in written.items() if each.note]
    if not has_blocks and suffix != ".png":
        notes.append("its sides are no multiples of 4, so the textures are not compressed")
    files = {stem + suffix: each.data for stem, each in written.items()}
    return Exported(files | {name: text.encode() for name, text in texts.items()}, notes)


def _written(picture: Picture, suffix: str, options: GpuOptions) -> Written:
    if suffix == ".png":
        return write_image(picture, suffix)
    return write_texture(picture, (True, True), suffix, options)
