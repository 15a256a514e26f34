"""Name what a map can be for. This module is light, for the command line."""

from typing import Literal, get_args

Role = Literal[
    "colour",
    "normal",
    "height",
    "roughness",
    "metalness",
    "occlusion",
    "emission",
    "packed",
    "data",
]
# A file holds a role's place in this list, so it can only grow at the end.
ROLES: tuple[Role, ...] = get_args(Role)
# These are measurements: grain would be an error in them, not a look.
MEASURED: tuple[Role, ...] = ("normal", "height", "metalness", "data")
