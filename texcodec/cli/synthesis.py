"""Define the `synth` and `inpaint` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..batch.loading import is_zip, load_material, load_raster
from ..batch.plan import find_files
from ..errors import InputError
from ..imagefiles.suffixes import IMAGE_SUFFIXES, output_format
from ..limits import MAX_PIXELS
from ..options import Options, View, Way, check_seed
from ..system.storage import STANDARD_STREAM, check_target, write_files
from . import arguments as shared
from .messages import about, complain, say

if TYPE_CHECKING:
    from ..imagefiles.raster import Raster

WayChoice = Annotated[Way, Option(help="Sample the model, or join patches.")]


def synth(
    source: Annotated[
        Path,
        Argument(
            help="An image, or a material's folder or zip file; - is standard input.",
            readable=False,
        ),
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="[default: SOURCE-synth.png, or the folder SOURCE-synth]"),
    ] = None,
    size: shared.SizeText = None,
    seed: shared.Seed = 0,
    way: WayChoice = "auto",
    tile: shared.Tile = False,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Make a new seamless texture like an image or a material."""
    from ..from_example.textures import synthesize_rasters

    view = View(shared.parse_size(size), seed, tile=tile, max_pixels=max_pixels, renew=True)
    folder = output or Path(
        f"{source.resolve().with_suffix('') if is_zip(source) else source.resolve()}-synth"
    )
    found = find_files([source], IMAGE_SUFFIXES, skip=folder)
    sources, notes = [path for path, _ in found], list[str]()
    with about(source):
        if source.is_dir() or is_zip(source):
            if folder == STANDARD_STREAM or folder.suffix.lower() in IMAGE_SUFFIXES:
                raise InputError("a material has several maps, so -o must name a folder")
            rasters, notes = load_material(sources, Options(max_pixels=max_pixels))
            targets = [folder / f"{name}{_usual_suffix(p)}" for name, p in rasters.items()]
        else:
            rasters = {"": load_raster(source, max_pixels)}
            targets = [output or _beside(source, "synth", rasters[""])]
            notes = [rasters[""].note]
        _check(targets, force, *sources)
        results = synthesize_rasters(rasters, view, way, source.stem)
        _save(dict(zip(targets, results.values(), strict=True)), notes, source, force, quiet)


def inpaint(
    source: Annotated[Path, Argument(help="An image; - is standard input.", readable=False)],
    mask: Annotated[
        Path | None,
        Option(
            help="White where the hole is.  [default: the source's clear pixels]", readable=False
        ),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="[default: SOURCE-filled.png]")
    ] = None,
    seed: shared.Seed = 0,
    way: WayChoice = "auto",
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Fill a hole with the texture around it."""
    import numpy as np

    from ..encoder.stacks import with_meaning
    from ..from_example.inpainting import hole_of, inpaint_pixels

    with about(source):
        raster = with_meaning(load_raster(source, max_pixels), source.stem)
        target, pixels = output or _beside(source, "filled", raster), np.atleast_3d(raster.pixels)
        _check([target], force, source, mask or source)
    with about(mask or source):
        hole = hole_of(
            np.atleast_3d(load_raster(mask, max_pixels).pixels) if mask else None, pixels
        )
    with about(source):
        filled = inpaint_pixels(pixels, hole, check_seed(seed), way).reshape(raster.pixels.shape)
        _save({target: raster._replace(pixels=filled)}, [raster.note], source, force, quiet)


def _usual_suffix(raster: "Raster") -> str:
    return ".tif" if raster.is_float else ".png"


def _beside(source: Path, ending: str, raster: "Raster") -> Path:
    name = f"{source.stem}-{ending}{_usual_suffix(raster)}"
    return source if source == STANDARD_STREAM else source.parent / name


def _suffix(target: Path) -> str:
    return ".png" if target == STANDARD_STREAM else target.suffix


def _check(targets: list[Path], force: bool, *sources: Path) -> None:
    for target in targets:
        output_format(_suffix(target))
        check_target(target, force, *sources)


def _save(
    rasters: dict[Path, "Raster"], notes: list[str], source: Path, force: bool, quiet: bool
) -> None:
    from ..imagefiles.write import write_image

    written = {target: write_image(raster, _suffix(target)) for target, raster in rasters.items()}
    write_files({target: file.data for target, file in written.items()}, force)
    if quiet:
        return
    for target, raster in rasters.items():
        height, width = raster.pixels.shape[:2]
        say(f"{target}: {width}x{height}", to_stderr=target == STANDARD_STREAM)
    for note in filter(None, [*notes, *(file.note for file in written.values())]):
        complain(f"{source}: {note}")
