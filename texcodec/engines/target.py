"""Hold what `export` is asked to write. This module is light, for the command line."""

from dataclasses import dataclass, field

from ..errors import InputError
from .arrangement import Arrangement


@dataclass(frozen=True)
class Target:
    """Hold the `engine`, the `suffix` of the textures, and their format of `blocks`.

    With `flip`, each texture has its bottom row first.
    """

    engine: str
    suffix: str
    blocks: str = "auto"
    flip: bool = False
    arrangement: Arrangement = field(default_factory=Arrangement)

    def __post_init__(self) -> None:
        usual = usual_suffix(self.blocks)
        if self.blocks != "auto" and self.suffix != usual:
            raise InputError(f"{self.blocks} needs --format ktx2")
        if self.engine != "godot":
            return
        if self.suffix != usual:
            raise InputError(f"Godot would change other files on import, so it gets {usual}")
        if self.blocks not in ("auto", "astc", "astc-8x8"):
            raise InputError("of ASTC's blocks, Godot takes only astc and astc-8x8")
        if self.flip or self.arrangement:
            raise InputError(
                "Godot's material has its own conventions, so it cannot take --flip, --green, "
                "--roughness or --pack; decode writes maps in others"
            )

    @property
    def map_suffix(self) -> str:
        # Godot takes the ASTC of a .ktx2 file for HDR, which few phones have.
        return ".tres" if (self.engine, self.suffix) == ("godot", ".ktx2") else self.suffix

    @property
    def table_suffix(self) -> str:
        return ".dds" if self.engine == "godot" else self.suffix


def usual_suffix(blocks: str) -> str:
    return ".dds" if blocks == "auto" else ".ktx2"
