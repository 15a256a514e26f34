"""Check the options of encoding and decoding. This module is light, for the command line."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, get_args, get_origin

from . import limits
from .errors import InputError
from .goals import Default, Goal, Lossless, Parameters, Quality, goal_of
from .meaning.choices import Choices

Tune = Literal["look", "psnr"]
Structure = Literal["stationary", "columns"]
Method = Literal["me", "arma"]
# An endless file stores its form as its place in this list, from 1.
Form = Literal["parameters", "patches", "lattice", "courses", "layout"]
Along = Literal["x", "y", "both"]
Way = Literal["auto", "model", "patches"]
Size = int | tuple[int, int]
Window = tuple[int, int, int, int]

# Higher efforts take much longer, and save few bytes.
DEFAULT_EFFORT = 5
# The last that encoder/picture/tuning.py lists.
MAX_EFFORT = 9


def check_number(name: str, value: object, least: float, most: float, whole: bool = False) -> None:
    if value is None:
        return
    if not isinstance(value, Integral if whole else Real) or not least <= float(value) <= most:
        span = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r}")


def check_choice(name: str, value: object, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")


def check_seed(seed: object) -> int:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**64:
        raise InputError(f"seed must be a whole number from 0 to 2^64 - 1, not {seed!r}")
    return int(seed)


def as_shape(size: Size) -> tuple[int, int]:
    """Return (width, height), or one side of a square, as (height, width)."""
    sides = tuple(size) if isinstance(size, tuple | list) else (size, size)
    if len(sides) != 2 or not all(isinstance(side, Integral) and side > 0 for side in sides):
        raise InputError(f"size must be a positive whole number or (width, height), not {size!r}")
    return int(sides[1]), int(sides[0])


def as_window(window: Window) -> tuple[tuple[int, int], tuple[int, int]]:
    """Return (x, y, width, height) as the origin (y, x) and the shape (height, width)."""
    if not isinstance(window, tuple | list) or len(window) != 4 or None in window:
        raise InputError(f"window must be (x, y, width, height), not {window!r}")
    x, y, width, height = window
    for name, value in ("x", x), ("y", y):
        check_number(f"the window's {name}", value, -limits.MAX_ORIGIN, limits.MAX_ORIGIN, True)
    return (int(y), int(x)), as_shape((width, height))


@dataclass(frozen=True)
class View:
    """Hold what a caller asks to see of a file. With `renew`, a picture is rebuilt from patches."""

    size: Size | None = None
    seed: int = 0
    grain: float | None = None
    tile: bool = False
    window: Window | None = None
    max_pixels: int = limits.MAX_PIXELS
    renew: bool = False
    level: int = 0
    endless: bool = False
    # The alpha test whose coverage a level keeps, where the decoder is not to guess. 0 is none.
    cutoff: float | None = None

    def __post_init__(self) -> None:
        if self.endless and self.tile:
            raise InputError("endless cannot be used with tile")
        check_seed(self.seed)
        check_number("level", self.level, 0, limits.MAX_LEVEL, whole=True)
        check_number("grain", self.grain, 0, 1)
        if self.window is not None:
            as_window(self.window)
            if self.size is not None or self.tile:
                raise InputError("window cannot be used with size or tile")


@dataclass(frozen=True)
class Flag:
    """Describe an option of `encode` for the command line, with the range that its value must have.

    `name` is the flag's, where that is not the option's. A switch reverses the default.
    """

    help: str
    metavar: str | None = None
    name: str | None = None
    limits: tuple[float, float] | None = None


class Argument(NamedTuple):
    """Describe a keyword of `texcodec.encode` that has a flag."""

    name: str
    type: Any
    default: Any
    flag: Flag


# Together these name the goal.
_GOAL_ARGUMENTS = (
    Argument(
        "quality",
        float | None,
        None,
        Flag(
            f"0 is parameters only, 100 near-lossless.  [default: {limits.DEFAULT_QUALITY}]",
            "0..100",
            limits=(0, 100),
        ),
    ),
    Argument("bpp", float | None, None, Flag("A budget in bits a pixel.", "X", limits=(0, 1e6))),
    Argument(
        "max_bytes",
        int | None,
        None,
        Flag("A budget in bytes, such as 4000, 50k or 1.5M.", "N", "bytes", (0, math.inf)),
    ),
    Argument("psnr", float | None, None, Flag("The least PSNR.", "DB", limits=(1, 100))),
    Argument("lossless", bool, False, Flag("Give every sample back exactly.")),
)


def _option(default: Any, text: str, metavar: str | None = None, **more: Any) -> Any:
    return field(default=default, metadata={"flag": Flag(text, metavar, **more)})


@dataclass(frozen=True, kw_only=True)
class Options(Choices):
    """Hold the options of `encode`, checked.

    A new one needs a field here and a keyword of `texcodec.encode`. The command line and the Pillow
    plugin take it from this class.
    """

    goal: Goal = field(default_factory=Default)
    endless: bool = _option(
        False, "Let it be laid without end. Alone, it picks the smallest good form."
    )
    form: Form | None = _option(None, "How an endless plane is made.  [default: chosen]")
    along: Along | None = _option(None, "The axes that are endless.  [default: chosen]")
    tune: Tune = _option("look", "Best look, or least squared error and no grain.")
    effort: int = _option(
        DEFAULT_EFFORT, "More takes longer, for fewer bytes.", "1..9", limits=(1, MAX_EFFORT)
    )
    model: Structure = _option("stationary", "The structure of Q_k.")
    method: Method | None = _option(None, "Maximum entropy or ARMA.  [default: chosen]")
    order: int | None = _option(
        None, "The furthest lag.  [default: chosen]", "N", limits=(1, limits.MAX_ORDER)
    )
    rank: int | None = _option(
        None,
        "Dense block size of --model columns.  [default: chosen]",
        "R",
        limits=(1, limits.MAX_RANK),
    )
    keep_hidden: bool = _option(True, "Spend nothing on colour under alpha 0.", name="drop-hidden")
    preview: bool = _option(False, "Put a small picture first, to show while the rest is coming.")
    even_light: bool = _option(False, "Take a photograph's vignette or slope of light out.")
    max_pixels: int = _option(
        limits.MAX_PIXELS, "Refuse pictures with more pixels.", "N", limits=(1, math.inf)
    )

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> "Options":
        """Return the options that these keywords of `encode` give, and ignore any others."""
        named = [each for each in _GOAL_ARGUMENTS if each.name in values]
        for each in named:
            _check_argument(each, values[each.name])
        own = {each.name: values[each.name] for each in fields(cls) if each.name in values}
        own["goal"] = goal_of(**{each.name: values[each.name] for each in named})
        return cls(**own)

    def __post_init__(self) -> None:
        for each in arguments()[len(_GOAL_ARGUMENTS) :]:
            _check_argument(each, getattr(self, each.name))
        if self.even_light and self.goal.keeps_source:
            raise InputError(
                "even light changes the picture, so it cannot go with lossless or psnr"
            )
        self._settle_endless()
        self.check_words()
        if self.rank is not None and self.model != "columns":
            raise InputError("rank belongs to the columns model")

    def _settle_endless(self) -> None:
        """Let a form or an axis stand for `endless` too, and check what goes with them."""
        if self.form or self.along:
            object.__setattr__(self, "endless", True)
        if self.form == "parameters" and not self.wants_parameters:
            if isinstance(self.goal, Quality) or self.goal.keeps_source:
                raise InputError("the form parameters cannot have a quality, a psnr or lossless")
            object.__setattr__(self, "goal", Parameters(self.goal))
        if self.form not in (None, "parameters") and self.wants_parameters:
            raise InputError(f"quality 0 means parameters, so it cannot go with {self.form}")
        if self.along in ("x", "y") and self.wants_parameters:
            raise InputError(f"parameters are endless both ways, and not only along {self.along}")
        if self.endless and self.model == "columns":
            raise InputError("the columns model has no endless plane")

    @property
    def wants_parameters(self) -> bool:
        return isinstance(self.goal, Parameters)

    @property
    def wants_lossless(self) -> bool:
        return isinstance(self.goal, Lossless)

    def within(self, budget: int | None) -> "Options":
        """Return the options for a part of the file that may take this many bytes."""
        return self if budget is None else replace(self, goal=self.goal.within(budget))


def arguments() -> list[Argument]:
    """Return each keyword of `encode` that has a flag of its own."""
    flagged = (each for each in fields(Options) if each.metadata)
    own = (Argument(each.name, each.type, each.default, each.metadata["flag"]) for each in flagged)
    return [*_GOAL_ARGUMENTS, *own]


def _check_argument(argument: Argument, value: object) -> None:
    """Check a number against its limits, and a word against those that its type allows."""
    is_optional, flag = argument.default is None, argument.flag
    if value is None and is_optional:
        return
    kind = get_args(argument.type)[0] if is_optional else argument.type
    name = flag.name or argument.name.replace("_", " ")
    if flag.limits:
        check_number(name, 0 if value is None else value, *flag.limits, whole=kind is int)
    elif get_origin(kind) is Literal:
        check_choice(name, value, kind)
