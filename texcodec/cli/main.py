"""Run the `texcodec` program, and turn its errors into one line and an exit status."""

import gc
import signal
import sys
from typing import Annotated

import typer

from .. import __version__
from ..batch.tasks import cause_of
from ..errors import TexcodecError
from ..system.process import tune_process
from . import convert, inspection, measuring, models, shipping, synthesis, viewing
from .help import GroupedCommand
from .messages import complain

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    convert.encode, convert.decode, synthesis.synth, synthesis.inpaint,
    inspection.info, viewing.view, shipping.export, models.gltf,
    measuring.compare, measuring.bench, measuring.paper, shipping.npm,
):  # fmt: skip
    app.command(cls=GroupedCommand)(command)


@app.callback(invoke_without_command=True)
def program(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Compress textures, and make endless ones from a few kilobytes."""
    if context.invoked_subcommand is None:
        print(f"texcodec {__version__}" if version else context.get_help())


def run(arguments: list[str]) -> int:
    """Return the exit status: 0, 1 for a failure, 2 for wrong usage, 130 if interrupted."""
    try:
        status = app(arguments, prog_name="texcodec", standalone_mode=False) or 0
    except (KeyboardInterrupt, typer.Abort):
        status = 130
    except (TexcodecError, OSError, MemoryError) as error:
        name = getattr(error, "filename", None)
        complain(f"{name}: {cause_of(error)}" if name else cause_of(error))
        return 1
    except Exception as error:
        # Typer's usage errors have no public base class.
        if not hasattr(error, "format_message"):
            raise
        complain(f"{error.format_message()} (see --help)")
        return 2
    if status == 130:
        complain("interrupted")
    return status


def main() -> None:
    tune_process()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = run(sys.argv[1:])
    # A last collection at exit would gain nothing.
    gc.freeze()
    sys.exit(status)
