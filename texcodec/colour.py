"""How a picture's numbers map to colours: carried into a .txc file and out, never applied."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Colour:
    """PNG's sRGB intent, the bytes of its gAMA and cHRM chunks, and an ICC profile."""

    srgb: int | None = None
    gamma: bytes = b""
    chromaticities: bytes = b""
    profile: bytes = b""

    def as_pillow_info(self) -> dict[str, object]:
        gamma, primaries = (
            tuple(int.from_bytes(data[i : i + 4], "big") / 100000 for i in range(0, len(data), 4))
            for data in (self.gamma, self.chromaticities)
        )
        info = {"icc_profile": self.profile, "gamma": gamma and gamma[0], "chromaticity": primaries}
        return {key: value for key, value in info.items() if value} | (
            {} if self.srgb is None else {"srgb": self.srgb}
        )
