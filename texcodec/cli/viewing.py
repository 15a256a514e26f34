"""Define the `view` command."""

import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..batch.archives import is_zip
from ..batch.plan import by_tile, plan, plan_material
from ..errors import InputError
from ..imagefiles.suffixes import IMAGE_SUFFIXES
from ..limits import MAX_PIXELS
from ..options import Options
from ..system.storage import STANDARD_STREAM, check_target, read_bytes, write_files
from . import arguments as shared
from .messages import about, complain, say


def view(
    inputs: Annotated[
        list[str], Argument(help="An image, a material, or a .txc file; - is standard input.")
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
    force: shared.Force = False,
    jobs: shared.Jobs = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
) -> None:
    """Show a source beside files of several sizes, or show a .txc file.

    It makes one page for the browser, which needs no network.
    """
    paths, preparation = shared.paths(inputs), shared.parse_preparation(crop, resize)
    material = material or paths[0].is_dir() or is_zip(paths[0])
    if len(paths) > 1 and not material:
        raise InputError("view takes one file, or the maps of one material with --material")
    notes: list[str] = []
    with about(paths[0]):
        if output:
            check_target(output, force, *paths)
        if material or not _is_coded(paths[0]):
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
