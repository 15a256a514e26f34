"""The `view` and `gltf` commands."""

import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..api.options import DEFAULT_EFFORT, Options
from ..errors import InputError
from ..limits import DEFAULT_QUALITY, MAX_PIXELS
from ..system.storage import STANDARD_STREAM, check_target, read_bytes, write_files
from . import arguments as shared
from .messages import about, complain, say


def view(
    file: Annotated[Path, Argument(help="A .txc file; - is standard input.", readable=False)],
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the page here, and do not open it.")
    ] = None,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Show a .txc file in the browser, as one page that needs no network."""
    from ..api.viewer import page_for

    with about(file):
        if output:
            check_target(output, force, file)
        page = page_for(read_bytes(file), file.name, max_pixels)
        target = output or Path(tempfile.mkdtemp(prefix="texcodec-"), "view.html")
        write_files({target: page}, force)
    if not quiet:
        say(f"{target}: {len(page):,} bytes", to_stderr=target == STANDARD_STREAM)
    if not output:
        import webbrowser

        if not webbrowser.open(target.as_uri()):
            complain(f"no browser was found; open {target} in one")


def gltf(
    model: Annotated[Path, Argument(help="A .gltf or .glb file.", readable=False)],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.glb", help="The new model.")],
    plain: Annotated[
        bool, Option("--plain", help="Turn .txc images back into PNG, for any glTF reader.")
    ] = False,
    quality: Annotated[
        float | None, Option(metavar="1..100", help=f"As for encode.  [default: {DEFAULT_QUALITY}]")
    ] = None,
    lossless: shared.Lossless = False,
    tune: shared.TuneChoice = "look",
    effort: shared.Effort = DEFAULT_EFFORT,
    force: shared.Force = False,
    jobs: shared.Jobs = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Compress the images of a glTF model, each for its role."""
    from ..gltf import convert, document

    options = Options(
        quality=quality, tune=tune, effort=effort, lossless=lossless, max_pixels=max_pixels
    )
    if quality == 0:
        raise InputError("a model needs its own pictures back, so --quality must be at least 1")
    if output != STANDARD_STREAM and output.suffix.lower() == ".gltf":
        raise InputError(f"{output}: the output is binary glTF, so name it .glb")
    with about(model), convert.checked_structure():
        found = document.read_model(model)
        check_target(output, force, *found.files)
        before = sum(map(len, found.images))
        if plain:
            count = convert.decode_images(found, max_pixels, jobs, not quiet)
        else:
            count = convert.encode_images(found, options, jobs, not quiet)
        write_files({output: document.write_glb(found)}, force)
    if not quiet:
        say(
            f"{output}: {count} of {len(found.images)} images {'decoded' if plain else 'coded'}, "
            f"from {before:,} to {sum(map(len, found.images)):,} bytes",
            to_stderr=output == STANDARD_STREAM,
        )
