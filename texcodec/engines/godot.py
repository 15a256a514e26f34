"""Write a shader and a material for Godot 4."""

import base64
import json
from importlib.resources import files
from string import Template

from ..gpu.options import GpuOptions
from ..gpu.texture import levels_of
from ..imagefiles.raster import Raster
from ..imagefiles.values import meaning_of
from .conventions import in_whole_blocks
from .parts import Source, parts_of
from .shaders import glsl

ARRAY_SCRIPT = "layers.gd"
_IMAGE_FORMATS = {None: "RGBA8", "bc7": "BPTC_RGBA", "astc": "ASTC_4x4", "astc-8x8": "ASTC_8x8"}


def godot_files(by_stem: dict[str, Raster], suffix: str) -> dict[str, str]:
    """Return the text of each file by its name.

    The maps must be in the shaders' conventions. Paths are relative, so that the folder works
    anywhere in a project. The shader has its own copy of the include, which a game's export may
    leave out.
    """
    parts = parts_of({stem: meaning_of(each) for stem, each in by_stem.items()})
    if "normal" in parts:
        parts.pop("height", None)
    stems = [stem for stem in by_stem if stem in {source.stem for source in parts.values()}]
    uniforms = [
        f"uniform sampler2D {stem}_map : {'source_color, ' * meaning_of(by_stem[stem]).is_srgb}"
        "filter_linear_mipmap_anisotropic, repeat_enable;"
        for stem in stems
    ]
    lines = [f"vec4 {stem}_texel = txcSample({stem}_map, taps);" for stem in stems]
    lines += [_use(part, source, by_stem[source.stem]) for part, source in sorted(parts.items())]
    template = Template(files(__package__).joinpath("endless.gdshader").read_text("utf-8"))
    shader = template.substitute(
        include=glsl(),
        uniforms="\n".join(uniforms),
        colour="0.0" if "colour" in parts else "1.0",
        roughness="0.0" if "roughness" in parts else "1.0",
        occlusion="0.0" if "occlusion" in parts else "1.0",
        sampling="\n".join(f"        {line}" for line in lines),
        cut_out="    ALPHA = opacity;\n    ALPHA_SCISSOR_THRESHOLD = 0.5;\n" * ("opacity" in parts),
    )
    return {
        "endless.gdshaderinc": glsl(),
        "endless.gdshader": shader,
        "material.tres": _material(stems, suffix),
    }


def _use(part: str, source: Source, raster: Raster) -> str:
    meaning, texel = meaning_of(raster), f"{source.stem}_texel"
    if part in ("colour", "emission"):
        rgb = f"{texel}.rgb"
        # The Compatibility renderer takes colour in sRGB, and the others as light.
        if not meaning.is_srgb:
            rgb = f"(OUTPUT_IS_SRGB ? pow({rgb}, vec3(1.0 / 2.2)) : {rgb})"
        elif part == "colour":
            rgb = f"(OUTPUT_IS_SRGB ? txcVaried({rgb}, taps) : {rgb} * txcGain(taps))"
        return f"{part} += side.weight * {rgb};"
    if part == "normal":
        return f"tilt += side.weight * txcTilt({texel}.rg, side);"
    return f"{part} += side.weight * {texel}.{source.channel};"


def _material(stems: list[str], suffix: str) -> str:
    textures = {f"{stem}_map": stem + suffix for stem in stems} | {"endless_table": "table.dds"}
    return material_resource("endless.gdshader", textures)


def material_resource(shader: str, textures: dict[str, str]) -> str:
    """Return a .tres file. Each texture's path goes by its uniform, and a layer's is an array."""
    kinds = {
        name: "Texture2DArray" if name.startswith("layer_") else "Texture2D"
        for name, path in textures.items()
    }
    return "\n".join(
        [
            '[gd_resource type="ShaderMaterial" format=3]\n',
            f'[ext_resource type="Shader" path="{shader}" id="shader"]',
            *(
                f'[ext_resource type="{kinds[n]}" path="{path}" id="{n}"]'
                for n, path in textures.items()
            ),
            '\n[resource]\nshader = ExtResource("shader")',
            *(f'shader_parameter/{name} = ExtResource("{name}")' for name in textures),
            "",
        ]
    )


def texture_resource(rasters: list[Raster], blocks: str | None, is_array: bool) -> str:
    """Return a .tres file of a texture or of an array of them, which needs no import.

    Blocks have their mipmaps. Without blocks, the pictures must be RGBA. An array needs
    `ARRAY_SCRIPT` beside it.
    """
    images = [
        f'[sub_resource type="Image" id="slice_{number}"]\ndata = {_image(each, blocks)}\n'
        for number, each in enumerate(rasters)
    ]
    listed = ", ".join(f'SubResource("slice_{number}")' for number in range(len(rasters)))
    head, fields = ['[gd_resource type="ImageTexture" format=4]\n'], f"image = {listed}"
    if is_array:
        head = ['[gd_resource type="Texture2DArray" format=4]\n']
        head += [f'[ext_resource type="Script" path="{ARRAY_SCRIPT}" id="script"]\n']
        fields = f'script = ExtResource("script")\nslices = Array[Image]([{listed}])'
    return "\n".join([*head, *images, f"[resource]\n{fields}\n"])


def _image(raster: Raster, blocks: str | None) -> str:
    data = raster.pixels.tobytes()
    if blocks:
        raster = in_whole_blocks(raster, blocks)
        data = b"".join(levels_of(raster, (True, True), GpuOptions(blocks, mipmaps=True)).coded)
    height, width = raster.pixels.shape[:2]
    facts = {
        "format": _IMAGE_FORMATS[blocks],
        "mipmaps": bool(blocks),
        "width": width,
        "height": height,
    }
    return (
        f'{json.dumps(facts)[:-1]}, "data": PackedByteArray("{base64.b64encode(data).decode()}")}}'
    )
