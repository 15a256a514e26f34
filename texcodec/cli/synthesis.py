"""The `synth` and `inpaint` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..batch.jobs import load_picture
from ..codec.options import Way
from ..imagefiles.suffixes import output_format
from ..limits import MAX_PIXELS
from ..storage import STANDARD_STREAM, check_target, write_files
from . import arguments as shared
from .messages import about, complain, say

if TYPE_CHECKING:
    from ..imagefiles.picture import Picture

Source = Annotated[Path, Argument(help="An image; - is standard input.", readable=False)]


def synth(
    source: Source,
    output: Annotated[
        Path | None, Option("--output", "-o", help="[default: SOURCE-synth.png]")
    ] = None,
    size: shared.SizeText = None,
    seed: shared.Seed = 0,
    way: Annotated[Way, Option(help="Sample the model, or join patches.")] = "auto",
    tile: shared.Tile = False,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Make a new seamless texture like an image."""
    from ..codec.api import synthesize

    wanted = shared.parse_size(size)
    with about(source):
        target = _target(source, output, "synth", force)
        picture = load_picture(source, max_pixels)
        pixels = synthesize(
            picture.pixels, wanted, seed=seed, way=way, tile=tile, max_pixels=max_pixels
        )
        _save(picture._replace(pixels=pixels), target, force, quiet)


def inpaint(
    source: Source,
    mask: Annotated[Path, Option(help="An image that is white where the hole is.", readable=False)],
    output: Annotated[
        Path | None, Option("--output", "-o", help="[default: SOURCE-filled.png]")
    ] = None,
    seed: shared.Seed = 0,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Fill a hole by sampling the texture given the pixels around it."""
    from ..codec import api, arrays

    with about(source):
        target = _target(source, output, "filled", force, mask)
        picture = load_picture(source, max_pixels)
    with about(mask):
        hole = arrays.as_hole(load_picture(mask, max_pixels).pixels, picture.pixels.shape)
    with about(source):
        pixels = api.inpaint(picture.pixels, hole, seed=seed, max_pixels=max_pixels)
        _save(picture._replace(pixels=pixels), target, force, quiet)


def _target(source: Path, output: Path | None, ending: str, force: bool, *others: Path) -> Path:
    target = output or (
        source if source == STANDARD_STREAM else source.parent / f"{source.stem}-{ending}.png"
    )
    output_format(_suffix(target))
    check_target(target, force, source, *others)
    return target


def _suffix(target: Path) -> str:
    return ".png" if target == STANDARD_STREAM else target.suffix


def _save(picture: "Picture", target: Path, force: bool, quiet: bool) -> None:
    from ..imagefiles.write import write_image

    written = write_image(picture, _suffix(target))
    write_files({target: written.data}, force)
    if not quiet:
        for note in filter(None, (picture.note, written.note)):
            complain(f"{target}: {note}")
        height, width = picture.pixels.shape[:2]
        say(f"{target}: {width}x{height}", to_stderr=target == STANDARD_STREAM)
