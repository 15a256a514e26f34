"""How a picture's numbers map to colours: carried from image file to .txc and back, never applied."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Colour:
    """`srgb` is PNG's rendering intent. `gamma` and `chromaticities` are PNG's gAMA and cHRM bytes."""

    srgb: int | None = None
    gamma: bytes = b""
    chromaticities: bytes = b""
    profile: bytes = b""
