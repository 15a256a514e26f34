"""Define the `gltf` command, and the table of a model's images."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..batch.jobs import Record
from ..batch.overwriting import Overwrite
from ..batch.plan import plan
from ..errors import InputError
from ..gltf.job import ModelConverter
from ..gltf.options import DEFAULT_ZOOM, KINDS, ModelOptions, parse_qualities
from ..imagefiles.suffixes import MODEL_SUFFIXES
from ..limits import DEFAULT_QUALITY, MAX_PIXELS
from ..options import DEFAULT_EFFORT
from . import arguments as shared
from .model_reports import table_lines
from .running import run_jobs

Zoom = Annotated[
    float,
    Option(metavar="X", help="The nearest view. At 1, the whole model spans 1024 pixels."),
]
KeepTexels = Annotated[
    bool,
    Option("--keep-texels", help="Keep every texel and size, for code that slides or swaps them."),
]
DropAlternatives = Annotated[
    bool,
    Option(
        "--drop-alternatives", help="Code a texture's PNG or JPEG, and drop its KTX2 or other form."
    ),
]
SkipMissing = Annotated[
    bool, Option("--skip-missing", help="Go on without images whose files are missing.")
]
Allow = Annotated[
    list[Path] | None, Option(metavar="FOLDER", help="Let models read files here too. Repeatable.")
]


def gltf(
    models: Annotated[list[str], Argument(help=".gltf or .glb files, or folders of them.")],
    output: Annotated[
        str, Option("--output", "-o", metavar="OUT.glb", help="The new model, or a folder.")
    ],
    max_bytes: Annotated[
        int | None,
        Option(
            "--bytes",
            metavar="N",
            parser=shared.parse_bytes,
            help="A budget for the whole .glb, such as 500k.",
        ),
    ] = None,
    quality: Annotated[
        list[str] | None,
        Option(
            metavar="[KIND=]1..100",
            help=f"As for encode, or lossless. Repeat it for kinds of slot: {', '.join(KINDS)}.  "
            f"[default: {DEFAULT_QUALITY}]",
        ),
    ] = None,
    lossless: shared.Lossless = False,
    plain: Annotated[
        bool, Option("--plain", help="Turn .txc images back into PNG, for any glTF reader.")
    ] = False,
    zoom: Zoom = DEFAULT_ZOOM,
    resize: Annotated[int | None, Option(metavar="N", help="The longest side of any map.")] = None,
    keep_texels: KeepTexels = False,
    drop_alternatives: DropAlternatives = False,
    preview: shared.Preview = False,
    tune: shared.TuneChoice = "look",
    effort: shared.Effort = DEFAULT_EFFORT,
    allow: Allow = None,
    skip_missing: SkipMissing = False,
    force: shared.Force = False,
    update: shared.Update = False,
    jobs: shared.Jobs = None,
    max_pixels: shared.MaxPixels = MAX_PIXELS,
    quiet: shared.Quiet = False,
    as_json: shared.Json = False,
) -> None:
    """Compress the images of glTF models, with bytes where the lit model shows them."""
    options = ModelOptions.among(locals() | {"quality": parse_qualities(quality or [])})
    if plain and (max_bytes is not None or resize):
        raise InputError("--plain only decodes, so it takes no --bytes or --resize")
    if Path(output).suffix.lower() == ".gltf":
        raise InputError(f"{output}: the output is binary glTF, so name it .glb")
    work = plan(shared.paths(models), output, MODEL_SUFFIXES, ".glb")
    # One model's images are spread over the workers, and else the models are.
    is_alone = len(work) == 1
    converter = ModelConverter(
        options,
        plain,
        tuple(allow or ()),
        Overwrite(force, update),
        jobs if is_alone else 1,
        is_alone and not quiet,
    )

    def lines(record: Record) -> list[str]:
        summary = (
            f"{{output}}: {{converted}} of {{images}} images {'decoded' if plain else 'coded'}, "
            "and the model goes from {bytes_before:,} to {bytes:,} bytes"
        )
        return [summary.format_map(record), *([] if plain else table_lines(record, True))]

    run_jobs(converter, work, jobs, None, lines, quiet, as_json)
