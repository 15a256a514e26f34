"""Define and parse the options that several commands share."""

import functools
import glob
import re
import sys
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import BadParameter, Option

from ..batch.preparing import Preparation
from ..engines.arrangement import PACKINGS
from ..errors import InputError
from ..meaning.contents import Green
from ..options import Tune, arguments

_SIZE = r"\s*0*([1-9]\d{0,9})\s*(?:[xX\u00d7]\s*0*([1-9]\d{0,9})\s*)?"


def parse_bytes(text: str) -> int:
    """Parse a count of bytes, such as 4000, 50k or 1.5MB. Ki and Mi are powers of 1024."""
    match = re.fullmatch(r"(?i)\s*(-?\d{1,15}(?:\.\d+)?)\s*(?:([kmg])(i?))?b?\s*", text)
    if not match or ("." in match[1] and not match[2]):
        raise BadParameter(f"{text!r} is not like 4000, 50k or 1.5M")
    power = " kmg".index((match[2] or " ").lower())
    return round(float(match[1]) * (1024 if match[3] else 1000) ** power)


def _option_for(name: str) -> Any:
    """Return the command line's option for a keyword of `encode`."""
    flag = next(each.flag for each in arguments() if each.name == name)
    # Commands that only decode make no `Options`, so their limit on pixels is checked here.
    least = 1 if name == "max_pixels" else None
    spelling = "--" + (flag.name or name.replace("_", "-"))
    parser = parse_bytes if name == "max_bytes" else None
    return Option(spelling, help=flag.help, metavar=flag.metavar, min=least, parser=parser)


def with_encode_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each option of `encode`, which reach it as keyword arguments."""
    switches = {each.name: each.default for each in arguments() if each.type is bool}

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        command(**given | {name: default != given[name] for name, default in switches.items()})

    added = [
        Parameter(
            each.name,
            Parameter.POSITIONAL_OR_KEYWORD,
            default=False if each.name in switches else each.default,
            annotation=Annotated[each.type, _option_for(each.name)],
        )
        for each in arguments()
    ]
    inputs, output, *others, _keywords = signature(command).parameters.values()
    wrapper.__signature__ = Signature([inputs, output, *added, *others])  # type: ignore[attr-defined]
    return wrapper


Force = Annotated[bool, Option("--force", "-f", help="Overwrite existing output.")]
Update = Annotated[
    bool, Option("--update", help="Replace only outputs whose input or options have changed.")
]
Lossless = Annotated[bool, _option_for("lossless")]
Preview = Annotated[bool, _option_for("preview")]
TuneChoice = Annotated[Tune, _option_for("tune")]
Effort = Annotated[int, _option_for("effort")]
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
MaxPixels = Annotated[int, _option_for("max_pixels")]
Seed = Annotated[int, Option(metavar="N", help="Which of the endless samples to make.")]
SizeText = Annotated[
    str | None, Option("--size", metavar="WxH", help="512 or 512x256.  [default: the source's]")
]
Crop = Annotated[str | None, Option(metavar="X,Y,WxH", help="Take only this part of the source.")]
Resize = Annotated[
    str | None,
    Option(metavar="WxH", help="Resize the source, after any crop. One number is the longer side."),
]
Material = Annotated[
    bool, Option("--material", help="Take all the inputs as the maps of one material, as a zip is.")
]
GreenWay = Annotated[
    Green | None, Option("--green", help="Which way normals' green points.  [default: unchanged]")
]
Roughness = Annotated[
    Literal["roughness", "gloss"] | None,
    Option("--roughness", help="Write roughness as itself or as gloss.  [default: unchanged]"),
]
Pack = Annotated[
    list[str] | None,
    Option(
        metavar="PACKING",
        help=f"Pack maps for {', '.join(PACKINGS)}, or as in mask=metalness,occlusion,0,gloss.",
    ),
]
Tile = Annotated[bool, Option("--tile", help="Keep the picture, and make its borders meet.")]


def paths(names: list[str]) -> list[Path]:
    """Return the inputs as paths. An empty name, as from an unset variable, is refused."""
    if "" in names:
        raise InputError("an input's name is empty")
    return [Path(found) for name in names for found in _expanded(name)]


def _expanded(name: str) -> list[str]:
    """Return what a name matches. Windows leaves * and ? to the program, and has plain brackets."""
    if sys.platform != "win32" or not re.search(r"[*?]", name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"), recursive=True)) or [name]


def parse_size(text: str | None, flag: str = "size") -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(_SIZE, text)
    if not match:
        raise InputError(f"--{flag} must be like 512 or 512x256, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def parse_window(text: str | None, flag: str = "window") -> tuple[int, int, int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*([+-]?\d{1,18})\s*,\s*([+-]?\d{1,18})\s*,(.*)", text)
    size = re.fullmatch(_SIZE, match[3]) if match else None
    if not match or not size:
        raise InputError(f"--{flag} must be like 1000,-70,512x256, not {text!r}")
    return int(match[1]), int(match[2]), int(size[1]), int(size[2] or size[1])


def parse_preparation(crop: str | None, resize: str | None) -> Preparation:
    size = parse_size(resize, "resize")
    is_one_side = size and (resize or "").strip().isdecimal()
    return Preparation(parse_window(crop, "crop"), size[0] if size and is_one_side else size)


def parse_by_name(option: str, texts: list[str] | None) -> Any:
    """Parse one VALUE, or any number of NAME=VALUE. The options check the values themselves."""
    if texts and len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    if not all("=" in text for text in texts or ()):
        raise InputError(f"--{option} takes one value, or NAME=VALUE for each map of a material")
    return dict(text.rsplit("=", 1) for text in texts or ()) or None
