"""Write a shader and a material for Godot 4."""

from importlib.resources import files
from string import Template

from ..imagefiles.picture import Picture
from ..imagefiles.values import meaning_of
from .parts import Source, parts_of, stems_for
from .shaders import glsl


def godot_files(pictures: list[Picture]) -> dict[str, str]:
    """Return the text of each file by its name.

    The maps must be in the shaders' conventions. Paths are relative, so that the folder works
    anywhere in a project. The shader has its own copy of the include, which a game's export may
    leave out.
    """
    meanings = list(map(meaning_of, pictures))
    by_stem, parts = dict(zip(stems_for(meanings), pictures, strict=True)), parts_of(meanings)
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
        "material.tres": _material(stems),
    }


def _use(part: str, source: Source, picture: Picture) -> str:
    meaning, texel = meaning_of(picture), f"{source.stem}_texel"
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


def _material(stems: list[str]) -> str:
    textures = {f"{stem}_map": f"{stem}.dds" for stem in stems} | {"endless_table": "table.dds"}
    return "\n".join(
        [
            '[gd_resource type="ShaderMaterial" format=3]\n',
            '[ext_resource type="Shader" path="endless.gdshader" id="shader"]',
            *(
                f'[ext_resource type="Texture2D" path="{path}" id="{name}"]'
                for name, path in textures.items()
            ),
            '\n[resource]\nshader = ExtResource("shader")',
            *(f'shader_parameter/{name} = ExtResource("{name}")' for name in textures),
            "",
        ]
    )
