"""Define the `export` and `npm` commands."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ..batch.loading import load_raster
from ..engines.arrangement import Arrangement, parse_packs
from ..engines.target import Target, usual_suffix
from ..errors import InputError
from ..limits import MAX_PIXELS
from ..system.storage import STANDARD_STREAM, check_target, read_bytes, write_files
from . import arguments as shared
from .messages import about, complain, say

_ADVICE = {
    "unity": "for Unity, use --to hlsl --format png --flip, and call the include from a Custom "
    "Function node; import table.png with no sRGB, mipmaps or compression",
    "unreal": "for Unreal, use --to hlsl --format png, and call the include from a Custom node; "
    "import table.png as VectorDisplacementmap with no sRGB or mipmaps",
}


def export(
    inputs: Annotated[
        list[str], Argument(help="A .txc file, or up to eight as the layers of a terrain.")
    ],
    to: Annotated[
        Literal["godot", "glsl", "hlsl", "unity", "unreal"],
        Option(help="The engine, or its language. The last two only say what to use."),
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where to write.")],
    suffix: Annotated[
        Literal["dds", "ktx2", "png"] | None,
        Option("--format", help="Format of the textures.  [default: dds, or ktx2 for ASTC]"),
    ] = None,
    gpu: Annotated[
        Literal["auto", "astc", "astc-6x6", "astc-8x8"],
        Option(help="The blocks: auto is BC for desktops, and ASTC is for phones."),
    ] = "auto",
    weights: Annotated[
        list[Path] | None,
        Option(metavar="IMAGE", help="The weights of four layers, for Godot. Repeat it for more."),
    ] = None,
    green: shared.GreenWay = None,
    roughness: shared.Roughness = None,
    pack: shared.Pack = None,
    flip: Annotated[
        bool, Option("--flip", help="For an engine that keeps the bottom row first.")
    ] = False,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Write the textures and the shader of an endless plane, or of a terrain, for an engine."""
    if to in _ADVICE:
        raise InputError(_ADVICE[to])
    from ..engines.exporting import exported, exported_names, layer_of

    paths, layers, weight_maps = shared.paths(inputs), [], []
    with about(paths[0]):
        if output == STANDARD_STREAM or output.is_file():
            raise InputError(f"the output {output} must be a folder")
        arrangement = Arrangement(green, roughness, parse_packs(pack))
        target = Target(to, f".{suffix}" if suffix else usual_suffix(gpu), gpu, flip, arrangement)
    for path in paths:
        with about(path):
            layers.append(layer_of(str(path), read_bytes(path), max_pixels))
    for path in weights or ():
        with about(path):
            weight_maps.append(load_raster(path, max_pixels))
    with about(output if len(paths) > 1 else paths[0]):
        for name in exported_names(layers, weight_maps, target):
            check_target(output / name, force, *paths, *weights or ())
        files, notes = exported(layers, weight_maps, target)
        write_files({output / name: data for name, data in files.items()}, force)
    if not quiet:
        say(f"{output}: {', '.join(files)}")
        for note in notes:
            complain(note)


def npm(
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where to write.")
    ] = Path(),
    force: shared.Force = False,
    quiet: shared.Quiet = False,
) -> None:
    """Write the JavaScript package, as a file for `npm install`."""
    from ..engines.npm import npm_package

    name, data = npm_package()
    write_files({output / name: data}, force)
    if not quiet:
        say(f"{output / name}: {len(data):,} bytes; add it to your project with npm install")
