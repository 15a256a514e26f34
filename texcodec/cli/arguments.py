"""Options that several commands share."""

import glob
import re
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..errors import InputError
from ..options import Tune

_SIZE = r"\s*0*([1-9]\d{0,9})\s*(?:[xX\u00d7]\s*0*([1-9]\d{0,9})\s*)?"

Force = Annotated[bool, Option("--force", "-f", help="Overwrite existing output.")]
Update = Annotated[
    bool, Option("--update", help="Skip outputs newer than their input; replace the others.")
]
Lossless = Annotated[bool, Option("--lossless", help="Give every sample back exactly.")]
TuneChoice = Annotated[Tune, Option(help="Best look, or least squared error and no grain.")]
Effort = Annotated[int, Option(metavar="1..9", help="More takes longer, for fewer bytes.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print errors only.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Jobs = Annotated[
    int | None,
    Option(
        "--jobs",
        "-j",
        min=1,
        metavar="N",
        help="Processes.  [default: what cores and memory allow]",
    ),
]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Run on this Dask cluster, which must see the same files."),
]
MaxPixels = Annotated[int, Option(min=1, metavar="N", help="Refuse pictures with more pixels.")]
Seed = Annotated[int, Option(metavar="N", help="Which of the endless samples to draw.")]
SizeText = Annotated[
    str | None, Option("--size", metavar="WxH", help="512 or 512x256.  [default: the source's]")
]
Tile = Annotated[bool, Option("--tile", help="Keep the picture, and make its borders meet.")]


def paths(names: list[str]) -> list[Path]:
    """An unset shell variable must not come to mean the whole current folder."""
    if "" in names:
        raise InputError("an input's name is empty")
    return [Path(found) for name in names for found in _expanded(name)]


def _expanded(name: str) -> list[str]:
    """The shells of Windows leave * and ? to the program. Brackets are ordinary letters there."""
    if sys.platform != "win32" or not re.search(r"[*?]", name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"), recursive=True)) or [name]


def parse_size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(_SIZE, text)
    if not match:
        raise InputError(f"--size must be like 512 or 512x256, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def parse_window(text: str | None) -> tuple[int, int, int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*([+-]?\d{1,18})\s*,\s*([+-]?\d{1,18})\s*,(.*)", text)
    size = re.fullmatch(_SIZE, match[3]) if match else None
    if not match or not size:
        raise InputError(f"--window must be like 1000,-70,512x256, not {text!r}")
    return int(match[1]), int(match[2]), int(size[1]), int(size[2] or size[1])


def parse_by_name(option: str, texts: list[str] | None) -> Any:
    """One VALUE, or any number of NAME=VALUE. The options check the values themselves."""
    if texts and len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    if not all("=" in text for text in texts or ()):
        raise InputError(f"--{option} takes one value, or NAME=VALUE for each map of a material")
    return dict(text.rsplit("=", 1) for text in texts or ()) or None
