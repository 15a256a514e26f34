"""Define the `info` command."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..system.storage import check_target, read_bytes, write_files
from . import arguments as shared
from .messages import about, form_text, say, say_json
from .model_reports import is_model, show_model_info

if TYPE_CHECKING:
    from ..api.describing import Info, MapInfo


def info(
    file: Annotated[
        Path, Argument(help="A .txc file or a model; - is standard input.", readable=False)
    ],
    plot: Annotated[
        Path | None, Option(help="Plot the spectrum, the lags and the bytes to this PNG.")
    ] = None,
    force: shared.Force = False,
    as_json: shared.Json = False,
) -> None:
    """Describe a .txc file, or the images of a model."""
    from ..api.describing import describe, meanings_of

    if is_model(file):
        return show_model_info(file, bool(plot), as_json)
    with about(file):
        data = read_bytes(file)
        found = describe(data)
        if plot:
            from ..experiments.model_plot import plot_model

            check_target(plot, force, file)
            write_files({plot: plot_model(data, plot.suffix)}, force)
    if as_json:
        say_json(asdict(found) | {"bits_per_pixel": found.bits_per_pixel, "ratio": found.ratio})
    else:
        for label, text in _rows(found, meanings_of(data)):
            say(f"{label:<10}{text}")


def _map_text(item: "MapInfo", found: "Info", meaning: str) -> str:
    kinds = {1: "grey", 2: "grey and alpha", 3: "RGB", 4: "RGBA"}
    parts = [f"{item.name} {item.depth}-bit {kinds[item.channels]}".lstrip(), meaning]
    if item.range:
        parts.append("floats from {:g} to {:g}".format(*item.range))
    if (item.width, item.height) != (found.width, found.height):
        parts.append(f"{item.width}x{item.height}")
    return ", ".join(parts)


def _rows(found: "Info", meanings: dict[str, str]) -> list[tuple[str, str]]:
    rows = [
        (
            "file",
            f"{found.size:,} bytes, {found.bits_per_pixel:.3g} bits a pixel, "
            f"{found.ratio:,.1f}:1, version {found.version}",
        ),
        ("size", f"{found.width}x{found.height}"),
        *(
            ("map" if m.name else "pixels", _map_text(m, found, meanings[m.name]))
            for m in found.maps
        ),
    ]
    if found.method:
        rows.append(
            (
                "model",
                f"{found.model}, {found.method.upper()}, order {found.order}, "
                f"{found.parameters:,} parameters"
                + (f" at {found.levels} scales" if found.levels > 1 else ""),
            )
        )
    if found.block_size:
        rows.append(
            (
                "blocks",
                f"m = {found.block_size}, n = {found.order}, period {found.period}, "
                f"dense rank {found.rank}",
            )
        )
    if found.lines:
        rows.append(("lines", str(found.lines)))
    detail = "yes, lossless" if found.lossless else f"yes, grain {found.grain:.2f}"
    if found.drawn_levels:
        detail += f", coded at 1/{2**found.drawn_levels} of its size and synthesised from there"
    rows.append(("detail", detail if found.detail else "no: parameters only"))
    if found.endless and found.detail:
        rows.append(("endless", f"yes, {form_text(found.form or 'patches', found.along)}"))
    return [
        *rows,
        ("bytes", ", ".join(f"{name} {size:,}" for name, size in found.sections.items())),
    ]
