"""Define the `view` command."""

import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..batch.archives import is_zip
from ..batch.plan import by_tile, plan, plan_material
from ..errors import InputError
from ..gltf.options import DEFAULT_ZOOM
from ..imagefiles.suffixes import IMAGE_SUFFIXES
from ..limits import MAX_PIXELS
from ..options import Options
from ..system.storage import STANDARD_STREAM, check_target, read_bytes, write_files
from . import arguments as shared
from . import models
from .messages import about, complain, say
from .model_reports import is_model


def view(
    inputs: Annotated[
        list[str],
        Argument(help="An image, a material, a model, or a .txc file; - is standard input."),
    ],
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the page here, and do not open it.")
    ] = None,
    material: shared.Material = False,
    crop: shared.Crop = None,
    resize: shared.Resize = None,
    role: Annotated[
        list[str] | None, Option(metavar="[NAME=]ROLE", help="What a map is, as for encode.")
    ] = None,
    zoom: models.Zoom = DEFAULT_ZOOM,
    keep_texels: models.KeepTexels = False,
    drop_alternatives: models.DropAlternatives = False,
    allow: models.Allow = None,
    force: shared.Force = False,
    jobs: shared.Jobs = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Show a source beside files of several sizes, or show a .txc file or a coded model.

    It makes one page for the browser, which needs no network.
    """
    paths, preparation = shared.paths(inputs), shared.parse_preparation(crop, resize)
    material = material or paths[0].is_dir() or is_zip(paths[0])
    is_of_models = len(paths) <= 2 and all(map(is_model, paths))
    if len(paths) > 1 and not (material or is_of_models):
        raise InputError("view takes one file, two models, or a material's maps with --material")
    if not is_of_models and (zoom != DEFAULT_ZOOM or keep_texels or drop_alternatives or allow):
        raise InputError("--zoom, --keep-texels, --drop-alternatives and --allow are for a model")
    notes: list[str] = []
    with about(paths[0]):
        if output:
            check_target(output, force, *paths)
        if is_of_models:
            from ..viewing.model import model_page

            if material or crop or role or not (resize or "0").isdecimal():
                raise InputError("a model takes no --crop or --role, and one number for --resize")
            settings = {
                "zoom": zoom,
                "resize": int(resize) if resize else None,
                "max_pixels": max_pixels,
            }
            settings |= {"keep_texels": keep_texels, "drop_alternatives": drop_alternatives}
            page, notes = model_page(paths, settings, allow or [], jobs, not quiet)
        elif material or not _is_coded(paths[0]):
            from ..viewing.choosing import choosing_page

            work = (
                plan_material(paths, None, IMAGE_SUFFIXES)
                if material
                else plan(paths, None, (), ".txc")
            )
            job, *other_tiles = by_tile(work[0])
            words = ["--material"] * material + inputs + [f"--role={each}" for each in role or ()]
            options = Options(role=shared.parse_by_name("role", role), max_pixels=max_pixels)
            page, notes = choosing_page(job, words, options, preparation, jobs, not quiet)
            notes += [f"only the UDIM tile {job.tile} is shown"] * bool(other_tiles)
        elif crop or resize or role:
            raise InputError("--crop, --resize and --role are for a source, and not a .txc file")
        else:
            from ..viewing.pages import page_for

            page = page_for(read_bytes(paths[0]), paths[0].name, max_pixels)
        target = output or Path(tempfile.mkdtemp(prefix="texcodec-"), "view.html")
        write_files({target: page}, force)
    if not quiet:
        say(f"{target}: {len(page):,} bytes", to_stderr=target == STANDARD_STREAM)
        for note in notes:
            complain(f"{paths[0]}: {note}")
    if not output:
        _open(target)


def _is_coded(path: Path) -> bool:
    """Tell a .txc file from a source. A pipe can be read only once, so it counts as the first."""
    from ..container.frame import MAGIC

    if path.suffix.lower() == ".txc" or not path.is_file():
        return True
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def _open(page: Path) -> None:
    import webbrowser

    if not webbrowser.open(page.as_uri()):
        complain(f"no browser was found; open {page} in one")
