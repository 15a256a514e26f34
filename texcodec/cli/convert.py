"""The `encode` and `decode` commands."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..api.options import DEFAULT_EFFORT, Method, Options, Structure, View
from ..batch.executor import run_tasks
from ..batch.jobs import Decoder, Encoder, Overwrite, Record
from ..batch.plan import Job, plan, plan_material
from ..batch.tasks import Failure
from ..errors import InputError
from ..gpu.formats import Blocks, GpuOptions
from ..imagefiles.suffixes import IMAGE_SUFFIXES, OUTPUT_SUFFIXES, output_format
from ..limits import DEFAULT_QUALITY, MAX_PIXELS
from ..meaning.roles import ROLES
from ..system.storage import STANDARD_STREAM
from . import arguments as shared
from .messages import complain, say, say_json

Inputs = Annotated[list[str], Argument(help="Files or folders; - is standard input.")]
Output = Annotated[
    str | None,
    Option(
        "--output", "-o", metavar="PATH", help="A file, a folder or -.  [default: beside the input]"
    ),
]


def encode(
    inputs: Inputs,
    output: Output = None,
    quality: Annotated[
        float | None,
        Option(
            metavar="0..100",
            help=f"0 is parameters only, 100 near-lossless.  [default: {DEFAULT_QUALITY}]",
        ),
    ] = None,
    bpp: Annotated[float | None, Option(metavar="X", help="A budget in bits a pixel.")] = None,
    max_bytes: Annotated[
        int | None, Option("--bytes", metavar="N", help="A budget in bytes, also with --quality 0.")
    ] = None,
    psnr: Annotated[float | None, Option(metavar="DB", help="The least PSNR.")] = None,
    lossless: shared.Lossless = False,
    tune: shared.TuneChoice = "look",
    effort: shared.Effort = DEFAULT_EFFORT,
    model: Annotated[Structure, Option(help="The structure of Q_k.")] = "stationary",
    method: Annotated[
        Method | None, Option(help="Maximum entropy or ARMA.  [default: chosen]")
    ] = None,
    order: Annotated[
        int | None, Option(metavar="N", help="The furthest lag.  [default: chosen]")
    ] = None,
    rank: Annotated[
        int | None,
        Option(metavar="R", help="Dense block size of --model columns.  [default: chosen]"),
    ] = None,
    drop_hidden: Annotated[
        bool, Option("--drop-hidden", help="Spend nothing on colour under alpha 0.")
    ] = False,
    role: Annotated[
        list[str] | None,
        Option(
            metavar="[NAME=]ROLE", help=f"What a map is: {', '.join(ROLES)}.  [default: guessed]"
        ),
    ] = None,
    material: Annotated[
        bool, Option("--material", help="Put all the inputs in one file, as aligned maps.")
    ] = False,
    force: shared.Force = False,
    update: shared.Update = False,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
    as_json: shared.Json = False,
) -> None:
    """Compress images to .txc files."""
    options = Options(
        quality=quality,
        bpp=bpp,
        max_bytes=max_bytes,
        psnr=psnr,
        tune=tune,
        model=model,
        method=method,
        order=order,
        rank=rank,
        max_pixels=max_pixels,
        effort=effort,
        lossless=lossless,
        keep_hidden=not drop_hidden,
        role=shared.parse_roles(role or []),
    )
    work = (
        plan_material(shared.paths(inputs), output, IMAGE_SUFFIXES)
        if material
        else plan(shared.paths(inputs), output, IMAGE_SUFFIXES, ".txc")
    )
    line = "{output}: {bytes:,} bytes, {bits_per_pixel:.3g} bits a pixel, {ratio:,.1f}:1"
    _run(
        Encoder(options, material, Overwrite(force, update)),
        work,
        jobs,
        scheduler,
        line,
        quiet,
        as_json,
    )


def decode(
    inputs: Inputs,
    output: Output = None,
    size: shared.SizeText = None,
    window: Annotated[
        str | None,
        Option(metavar="X,Y,WxH", help="A piece of the endless plane, or a crop of a picture."),
    ] = None,
    seed: shared.Seed = 0,
    grain: Annotated[
        float | None, Option(metavar="0..1", help="Dose of grain.  [default: as stored]")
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
    mipmaps: Annotated[bool, Option("--mipmaps", help="Add mipmaps to .dds or .ktx2.")] = False,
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
    usual = "ktx2" if gpu == "astc" else "dds" if gpu or mipmaps else "png"
    suffix = "." + (suffix or usual).lower().removeprefix(".")
    gpu_options = GpuOptions(gpu, mipmaps)
    if not gpu_options.applies_to(suffix):
        output_format(suffix)
    view = View(shared.parse_size(size), seed, grain, tile, shared.parse_window(window), max_pixels)
    decoder = Decoder(
        view, suffix, Overwrite(force, update), picks_format and usual == "png", gpu_options
    )
    _run(
        decoder,
        plan(shared.paths(inputs), output, {".txc"}, suffix),
        jobs,
        scheduler,
        "{output}: {width}x{height}",
        quiet,
        as_json,
    )


def _run(
    function: Encoder | Decoder,
    work: list[Job],
    jobs: int | None,
    scheduler: str | None,
    line: str,
    quiet: bool,
    as_json: bool,
) -> None:
    piped = work[0].target == STANDARD_STREAM
    if scheduler and (piped or STANDARD_STREAM in work[0].sources):
        raise InputError("- cannot be used with --scheduler")
    talkative, records = not (quiet or as_json), {}

    def note(job: Job, result: Record | Failure) -> None:
        if isinstance(result, Failure):
            complain(f"{job.name}: {result.cause}")
            result = {"status": "failed", "error": result.cause}
        records[job] = {"input": job.name, "output": str(job.target)} | result
        if talkative and result["status"] == "ok":
            say(
                line.format_map(records[job]) + ", lossless" * result.get("lossless", False),
                to_stderr=piped,
            )
            if "note" in result:
                complain(f"{job.name}: {result['note']}")

    for job in work:
        if job.problem:
            note(job, Failure(job.problem))
    sent = {job.for_cluster() if scheduler else job: job for job in work if not job.problem}
    for job, result in run_tasks(function, list(sent), jobs, scheduler, not quiet, function.memory):
        note(sent[job], result)
    counts = Counter(record["status"] for record in records.values())
    if as_json:
        totals = {status: counts[status] for status in ("ok", "skipped", "failed")}
        say_json({"files": [records[job] for job in work], **totals}, to_stderr=piped)
    elif talkative and (len(work) > 1 or counts["skipped"]):
        say(f"{counts['ok']} written, {counts['skipped']} up to date, {counts['failed']} failed")
    if counts["failed"]:
        raise typer.Exit(1)
