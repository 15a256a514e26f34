"""Define the `compare`, `bench` and `paper` commands."""

import math
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from ..batch.plan import plan_material
from ..batch.preparing import load_source
from ..errors import InputError, counted
from ..imagefiles.suffixes import IMAGE_SUFFIXES
from ..limits import MAX_PIXELS
from ..options import Options
from ..system.storage import check_target, read_bytes, write_files
from . import arguments as shared
from .messages import about, complain, say, say_json
from .model_reports import is_model, show_model_scores

_QUICK_RATES = "0.25,0.5,1"
# A material has several maps to code and three lit views to score at each rate.
_QUICK_MATERIAL_RATES = "0.4,1"
_ALL_RATES = "0.125,0.25,0.5,1,2"
Metrics = Annotated[
    list[str] | None,
    Option(
        "--metric",
        metavar="NAME",
        help="Also score with dists, wasserstein, ssimulacra2 or module:function. Repeatable.",
    ),
]


def compare(
    source: Annotated[
        Path,
        Argument(help="The original image, or a material's folder or zip file.", readable=False),
    ],
    other: Annotated[Path, Argument(help="An image or a .txc file.", readable=False)],
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the two side by side.")
    ] = None,
    metric: Metrics = None,
    force: shared.Force = False,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    as_json: shared.Json = False,
) -> None:
    """Measure how near an image or a .txc file is to its source.

    A material is scored map by map, and as a surface under three lights. Two models are scored
    image by image, where their triangles show them.
    """
    if is_model(source) or is_model(other):
        return show_model_scores(source, other, bool(output or metric), max_pixels, as_json)
    from ..experiments import comparison, metrics

    plugins = metrics.load_plugins(metric or [])
    with about(source):
        (job,) = plan_material([source], None, IMAGE_SUFFIXES)
        sources, _ = load_source(job, Options(max_pixels=max_pixels), source.is_dir())
    with about(other):
        if output:
            check_target(output, force, source, other)
        data = read_bytes(other)
        found = comparison.compare(sources, comparison.read_other(data, max_pixels), plugins)
        source_size = sum(path.stat().st_size for path in job.sources if path.is_file())
        sizes = comparison.sizes(len(data), [p.pixels for p in sources.values()], source_size)
        if output:
            write_files({output: comparison.side_by_side(*found.seen, output.suffix)}, force)
    if as_json:
        maps = {"maps": {name: _finite(each) for name, each in found.by_map.items()}}
        say_json(sizes | _finite(found.scores) | (maps if found.by_map else {}))
        return
    say(
        "{bytes:,} bytes, {bits_per_pixel:.3g} bits a pixel, "
        "{ratio_raw:,.1f}:1 against raw pixels, "
        "{ratio_source:,.1f}:1 against the source file".format_map(sizes)
    )
    for title, scores in [("The lit surface", found.scores), *found.by_map.items()]:
        if found.by_map:
            say(title)
        for name, value in scores.items():
            text = "not defined at this size" if value is None else format(value, ".4g")
            say(f"{'  ' * bool(found.by_map)}{name:<18}{text}")


def _finite(scores: dict[str, float | None]) -> dict[str, float | None]:
    return {name: v if v is not None and math.isfinite(v) else None for name, v in scores.items()}


def bench(
    inputs: Annotated[list[str], Argument(help="Images or folders.")],
    output: Annotated[
        Path,
        Option(
            "--output", "-o", metavar="DIR", help="The report's folder. An interrupted run resumes."
        ),
    ],
    material: Annotated[
        bool, Option("--material", help="Take each folder or zip file as one material.")
    ] = False,
    every: Annotated[
        bool, Option("--all", help="Run every installed codec at five rates. It takes minutes.")
    ] = False,
    rates: Annotated[
        str | None,
        Option(
            metavar="LIST",
            help=f"Bits a pixel, of each map.  [default: {_QUICK_RATES}; for a material, "
            f"{_QUICK_MATERIAL_RATES}]",
        ),
    ] = None,
    codecs: Annotated[
        str | None,
        Option(
            metavar="LIST",
            help="Of texcodec, texcodec-psnr, jpeg, jpeg-444, webp, avif, avif-psnr, avif-grain, "
            "avif-quick, avif-quick-psnr, avif-10, avif-10-psnr, "
            "jxl, etc1s, xuastc, vvc, texcodec-lossless, png, "
            "webp-lossless and jxl-lossless.  [default: both tunes, quick AVIF and JPEG]",
        ),
    ] = None,
    model: Annotated[
        str, Option(metavar="LIST", help="Models to sweep: stationary, columns.")
    ] = "stationary",
    method: Annotated[
        str, Option(metavar="LIST", help="Methods to sweep: auto, me, arma.")
    ] = "auto",
    order: Annotated[str, Option(metavar="LIST", help="Orders to sweep: auto, 1, 2...")] = "auto",
    metric: Metrics = None,
    force: Annotated[
        bool, Option("--force", "-f", help="Start again, and overwrite the report.")
    ] = False,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    quiet: shared.Quiet = False,
) -> None:
    """Measure texcodec against other codecs.

    Writes results.csv and index.html.
    """
    from ..experiments.bench import Bench
    from ..experiments.codecs import QUICK, choose_codecs

    if rates is None:
        rates = _ALL_RATES if every else _QUICK_MATERIAL_RATES if material else _QUICK_RATES
    try:
        bits = sorted({float(rate) for rate in _items(rates)})
    except ValueError:
        bits = []
    if not bits or not all(0 < rate <= 24 for rate in bits):
        raise InputError(f"--rates must be numbers above 0 and up to 24, not {rates!r}")
    chosen = choose_codecs(
        (codecs and _items(codecs)) or (None if every else QUICK),
        _items(model),
        _items(method),
        _items(order),
    )
    run = Bench(
        shared.paths(inputs), output, chosen, tuple(bits), tuple(metric or ()), force, material
    )
    failures = set()
    for name, cause in run.measure(jobs, scheduler, progress=not quiet):
        if (name, cause) not in failures:
            complain(f"{name}: {cause}")
        failures.add((name, cause))
    run.write_report()
    if not quiet:
        failed = len({name for name, _ in failures})
        say(f"{output / 'index.html'}: {counted(len(run.files), 'file')}, {failed} with failures")
    if failures:
        raise typer.Exit(1)


def paper(
    output: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where to write.")],
    textures: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="PNG textures for the question.  [default: three of ours]"),
    ] = None,
    only: Annotated[
        Literal["spectra", "textures", "question"] | None, Option(help="Run only this experiment.")
    ] = None,
    force: shared.Force = False,
    quiet: shared.Quiet = False,
) -> None:
    """Run the experiments of the paper behind the model.

    Writes results.md and its figures, in about a minute.
    """
    from ..experiments.paper import run

    check_target(page := output / "results.md", force)
    text, files = "# The paper's experiments\n", dict[Path, bytes]()
    for name in [only] if only else ["question", "spectra", "textures"]:
        outcome = run(name, textures)
        text += f"\n## {outcome.heading}\n\n{outcome.text}\n"
        text += "".join(f"\n![{outcome.heading}]({file})\n" for file in outcome.figures)
        files |= {output / file: data for file, data in outcome.figures.items()}
        if not quiet:
            say(f"{outcome.heading}: done")
    write_files(files | {page: text.encode()}, force)
    if not quiet:
        say(str(page))


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]
