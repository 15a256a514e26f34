"""Describe how an image's numbers map to colours. That is carried along, and never applied."""

from dataclasses import dataclass

SRGB_CODE_POINTS = bytes([1, 13, 0, 1])
_LINEAR_TRANSFER = bytes([8])
# The stored number in a PNG colour chunk that stands for 1.
_ONE = 100000
# What PNG's gAMA chunk says of an sRGB image.
_SRGB_GAMMA = (1 / 2.2,)
# What its cHRM chunk says: x and y of white, red, green and blue.
_SRGB_CHROMATICITIES = 0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06


@dataclass(frozen=True)
class Colour:
    """Hold PNG's sRGB intent, the bytes of its gAMA, cHRM and cICP chunks, and an ICC profile."""

    srgb: int | None = None
    gamma: bytes = b""
    chromaticities: bytes = b""
    profile: bytes = b""
    code_points: bytes = b""

    @property
    def is_like_srgb(self) -> bool:
        """Return whether it says sRGB, or nothing."""
        stated = (self.gamma, _SRGB_GAMMA), (self.chromaticities, _SRGB_CHROMATICITIES)
        pairs = (
            pair for data, usual in stated for pair in zip(_numbers(data), usual, strict=False)
        )
        return not (self.profile or self.code_points) and all(abs(a - b) < 0.005 for a, b in pairs)

    @property
    def is_linear(self) -> bool:
        if self.code_points:
            return self.code_points[1:2] == _LINEAR_TRANSFER
        return not self.profile and _numbers(self.gamma) == (1,)

    def as_pillow_info(self) -> dict[str, object]:
        gamma, primaries = _numbers(self.gamma), _numbers(self.chromaticities)
        info = {"icc_profile": self.profile, "gamma": gamma and gamma[0], "chromaticity": primaries}
        return {key: value for key, value in info.items() if value} | (
            {} if self.srgb is None else {"srgb": self.srgb}
        )


def _numbers(data: bytes) -> tuple[float, ...]:
    return tuple(int.from_bytes(data[i : i + 4], "big") / _ONE for i in range(0, len(data), 4))
