"""Define the `encode` and `decode` commands."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..batch.jobs import Decoder, Encoder
from ..batch.overwriting import Overwrite
from ..batch.plan import by_tile, plan, plan_material, unread_images
from ..block_formats import has_cut_out_alpha
from ..engines.arrangement import Arrangement, parse_packs
from ..errors import InputError
from ..gpu.options import Blocks, GpuOptions
from ..imagefiles.suffixes import IMAGE_SUFFIXES, MODEL_SUFFIXES, OUTPUT_SUFFIXES, output_format
from ..limits import MAX_PIXELS
from ..meaning.contents import CONTENTS, Alpha
from ..meaning.roles import ROLES
from ..options import Options, View
from . import arguments as shared
from .running import file_lines, run_jobs

Inputs = Annotated[list[str], Argument(help="Files or folders; - is standard input.")]
Output = Annotated[
    str | None,
    Option(
        "--output", "-o", metavar="PATH", help="A file, a folder or -.  [default: beside the input]"
    ),
]


def _by_name(value: str, text: str) -> Any:
    return Option(metavar=f"[NAME=]{value}", help=f"{text}  [default: guessed]")


@shared.with_encode_flags
def encode(
    inputs: Inputs,
    output: Output = None,
    role: Annotated[
        list[str] | None, _by_name("ROLE", f"What a map is: {', '.join(ROLES)}.")
    ] = None,
    holds: Annotated[
        list[str] | None,
        _by_name("A,B,C", f"What it, or each of its channels, holds: {', '.join(CONTENTS)}."),
    ] = None,
    alpha: Annotated[
        list[str] | None, _by_name("KIND", "What its alpha is: opacity, premultiplied or data.")
    ] = None,
    green: Annotated[
        list[str] | None, _by_name("WAY", "Which way a normal map's green points: up or down.")
    ] = None,
    space: Annotated[
        list[str] | None, _by_name("SPACE", "How its colour is coded: srgb or linear.")
    ] = None,
    albedo: Annotated[
        str | None, Option(metavar="NAME", help="A material's base colour.  [default: guessed]")
    ] = None,
    material: shared.Material = False,
    parameters: Annotated[
        bool, Option("--parameters", help="Store only a model, for new samples. It is --quality 0.")
    ] = False,
    crop: shared.Crop = None,
    resize: shared.Resize = None,
    force: shared.Force = False,
    update: shared.Update = False,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    quiet: shared.Quiet = False,
    as_json: shared.Json = False,
    **flagged: Any,
) -> None:
    """Compress images to .txc files."""
    if parameters and flagged["quality"]:
        raise InputError("--parameters is --quality 0, so it cannot go with another quality")
    if parameters:
        flagged["quality"] = 0
    by_name = {"role": role, "holds": holds, "alpha": alpha, "green": green, "space": space}
    choices = {option: shared.parse_by_name(option, texts) for option, texts in by_name.items()}
    options = Options.among(flagged | choices | {"albedo": albedo})
    paths = shared.paths(inputs)
    if model := next((path for path in paths if path.suffix.lower() in MODEL_SUFFIXES), None):
        raise InputError(f"{model}: it is a model, which texcodec gltf codes")
    if material:
        work = plan_material(paths, output, IMAGE_SUFFIXES)
    else:
        work = plan(paths, output, IMAGE_SUFFIXES, ".txc")
    line = "{output}: {bytes:,} bytes, {bits_per_pixel:.3g} bits a pixel, {ratio:,.1f}:1"
    run_jobs(
        Encoder(
            options, material, Overwrite(force, update), shared.parse_preparation(crop, resize)
        ),
        [each for job in work for each in by_tile(job)],
        jobs,
        scheduler,
        partial(file_lines, line),
        quiet,
        as_json,
        [] if material else unread_images(paths),
    )


def decode(
    inputs: Inputs,
    output: Output = None,
    size: shared.SizeText = None,
    window: Annotated[
        str | None,
        Option(metavar="X,Y,WxH", help="A piece of the endless plane, or a crop of a picture."),
    ] = None,
    endless: Annotated[
        bool, Option("--endless", help="Take the window from a picture's endless plane.")
    ] = False,
    level: Annotated[
        int, Option(metavar="N", help="Halve the result this many times, like a mipmap.")
    ] = 0,
    preview: Annotated[
        bool,
        Option("--preview", help="Give only the preview, for which the file's head is enough."),
    ] = False,
    seed: shared.Seed = 0,
    grain: Annotated[
        float | None, Option(metavar="0..1", help="Strength of grain.  [default: as stored]")
    ] = None,
    tile: shared.Tile = False,
    suffix: Annotated[
        str | None,
        Option(
            "--format",
            metavar="SUFFIX",
            help="Format of outputs that -o does not name.  [default: png, or dds with --gpu]",
        ),
    ] = None,
    gpu: Annotated[
        Blocks | None, Option(help="Block compression for .dds or .ktx2; auto goes by role.")
    ] = None,
    fast: Annotated[
        bool, Option("--fast", help="Use the built-in block encoders, as without the gpu extra.")
    ] = False,
    mipmaps: Annotated[bool, Option("--mipmaps", help="Add mipmaps to .dds or .ktx2.")] = False,
    cutoff: Annotated[
        float | None,
        Option(
            metavar="0..1",
            help="The alpha test whose coverage levels and mipmaps keep; 0 for none.  "
            "[default: 0.5 for a cut-out]",
        ),
    ] = None,
    alpha: Annotated[
        Alpha | None, Option(help="What a colour map's alpha is.  [default: as stored]")
    ] = None,
    flip: Annotated[bool, Option("--flip", help="Write the bottom row first.")] = False,
    green: shared.GreenWay = None,
    roughness: shared.Roughness = None,
    pack: shared.Pack = None,
    force: shared.Force = False,
    update: shared.Update = False,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
    as_json: shared.Json = False,
) -> None:
    """Turn .txc files into images of any size."""
    picks_format = suffix is None and Path(output or "").suffix.lower() not in OUTPUT_SUFFIXES
    gpu_options = GpuOptions(gpu, mipmaps, cutoff, flip, fast)
    if cutoff is not None and not (mipmaps or level or has_cut_out_alpha(gpu)):
        raise InputError("--cutoff needs --mipmaps, --level or --gpu bc1")
    usual = "ktx2" if gpu_options.needs_ktx2 else "dds" if gpu or mipmaps else "png"
    suffix = "." + (suffix or usual).lower().removeprefix(".")
    if not gpu_options.applies_to(suffix):
        output_format(suffix)
    view = View(
        shared.parse_size(size),
        seed,
        grain,
        tile,
        shared.parse_window(window),
        max_pixels,
        level=level,
        endless=endless,
        cutoff=0 if alpha == "data" else cutoff,
    )
    decoder = Decoder(
        view,
        suffix,
        Overwrite(force, update),
        picks_format and usual == "png",
        gpu_options,
        alpha,
        Arrangement(green, roughness, parse_packs(pack)),
        preview,
    )
    run_jobs(
        decoder,
        plan(shared.paths(inputs), output, {".txc"}, suffix),
        jobs,
        scheduler,
        partial(file_lines, "{output}: {width}x{height}"),
        quiet,
        as_json,
    )
