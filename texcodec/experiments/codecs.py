"""The codecs that `bench` runs, each at its best fair settings."""

import io
import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import imagecodecs
import numpy as np
from PIL import Image, features

from ..codec.api import decode, encode
from ..codec.options import Options
from ..errors import InputError

_NEAR_ENOUGH = 0.06


class Encoded(NamedTuple):
    setting: str
    rate: float
    data: bytes
    seconds: float


@dataclass(frozen=True)
class Texcodec:
    name: str
    settings: dict[str, Any]

    def encodings(self, pixels: np.ndarray, rates: tuple[float, ...]) -> Iterator[Encoded]:
        targets = [(f"{rate:g} bpp", rate, {"bpp": rate}) for rate in rates]
        if self.settings["tune"] == "look":
            targets.insert(0, ("quality 0", 0.0, {"quality": 0}))
        for setting, rate, target in targets:
            start = time.perf_counter()
            try:
                data = encode(pixels, **self.settings, **target)  # type: ignore[arg-type]
            except InputError:
                continue  # A small picture cannot reach the lowest rates.
            yield Encoded(setting, rate, data, time.perf_counter() - start)

    def decode(self, data: bytes) -> np.ndarray:
        return decode(data)


@dataclass(frozen=True)
class Peer:
    """`format` is Pillow's name for it, or JXL. Peers get 8-bit pixels."""

    name: str
    format: str
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def installed(self) -> bool:
        if self.format == "JXL":
            return bool(imagecodecs.JPEGXL.available)
        return self.format == "JPEG" or bool(features.check(self.format.lower()))

    def encodings(self, pixels: np.ndarray, rates: tuple[float, ...]) -> Iterator[Encoded]:
        """For each rate, the nearest quality setting. JPEG sits out pictures with alpha."""
        if self.format == "JPEG" and pixels[0, 0].size in (2, 4):
            return
        pixels = np.rint(pixels / 257).astype(np.uint8) if pixels.itemsize == 2 else pixels
        tried: dict[int, tuple[bytes, float]] = {}
        for rate in rates:
            wanted = math.log(rate * pixels.shape[0] * pixels.shape[1] / 8)
            while True:
                misses = {q: math.log(len(data)) - wanted for q, (data, _) in tried.items()}
                quality = _next_quality(misses)
                if quality in tried:
                    break
                start = time.perf_counter()
                tried[quality] = self._encode(pixels, quality), time.perf_counter() - start
            yield Encoded(f"quality {quality}", rate, *tried[quality])

    def _encode(self, pixels: np.ndarray, quality: int) -> bytes:
        if self.format == "JXL":
            distance = 25 * 2 ** (-quality / 14)
            return bytes(
                imagecodecs.jpegxl_encode(
                    np.ascontiguousarray(pixels), distance=distance, **self.settings
                )
            )
        image, output = Image.fromarray(pixels), io.BytesIO()
        if self.name == "avif-grain" and image.mode == "L":
            # Monochrome AVIF with film grain does not always decode.
            image = image.convert("RGB")
        image.save(output, self.format, quality=quality, **self.settings)
        return output.getvalue()

    def decode(self, data: bytes) -> np.ndarray:
        if self.format == "JXL":
            return np.asarray(imagecodecs.jpegxl_decode(data))
        return np.asarray(Image.open(io.BytesIO(data)))


def _next_quality(misses: dict[int, float]) -> int:
    """Interpolation search on log(size / wanted). A quality already tried means that it is over."""
    if not misses:
        return 30
    nearest = min(misses, key=lambda quality: abs(misses[quality]))
    below = max((q for q, miss in misses.items() if miss < 0), default=None)
    above = min((q for q, miss in misses.items() if miss >= 0), default=None)
    if abs(misses[nearest]) < _NEAR_ENOUGH:
        return nearest
    if below is None or above is None:
        edge = min(misses) if below is None else below
        move = math.copysign(max(3, abs(20 * misses[edge])), -misses[edge])
        return min(max(round(edge + move), 0), 99)
    if above - below <= 1:
        return nearest
    guess = below + (above - below) * misses[below] / (misses[below] - misses[above])
    return min(max(round(guess), below + 1), above - 1)


Codec = Texcodec | Peer
_AVIF = {"speed": 4, "max_threads": 1}
PEERS = (
    Peer("avif", "AVIF", _AVIF | {"subsampling": "4:4:4"}),
    Peer("avif-psnr", "AVIF", _AVIF | {"subsampling": "4:4:4", "advanced": {"tune": "psnr"}}),
    Peer("avif-grain", "AVIF", _AVIF | {"advanced": {"denoise-noise-level": "25"}}),
    Peer("jxl", "JXL", {"effort": 7}),
    Peer("webp", "WEBP", {"method": 6, "exact": True}),
    Peer("jpeg", "JPEG", {"optimize": True, "subsampling": "4:2:0"}),
    Peer("jpeg-444", "JPEG", {"optimize": True, "subsampling": "4:4:4"}),
)
_TUNES = {"texcodec": "look", "texcodec-psnr": "psnr"}


def choose_codecs(
    names: list[str] | None, models: list[str], methods: list[str], orders: list[str]
) -> list[Codec]:
    """The named codecs, or all that are installed, with texcodec once for each swept setting."""
    peers = {peer.name: peer for peer in PEERS if peer.installed}
    chosen: list[Codec] = []
    for name in dict.fromkeys(names or [*_TUNES, *peers]):
        if name in peers:
            chosen.append(peers[name])
            continue
        if name not in _TUNES:
            raise InputError(f"no codec {name!r} here; there are {', '.join([*_TUNES, *peers])}")
        for model, method, order in dict.fromkeys(itertools.product(models, methods, orders)):
            swept: dict[str, Any] = {
                "model": model,
                "method": method,
                "order": int(order) if order.isdecimal() else order,
            }
            swept = {
                key: value for key, value in swept.items() if value not in ("auto", "stationary")
            }
            settings = {"tune": _TUNES[name], **swept}
            Options(**settings)
            chosen.append(
                Texcodec(" ".join([name, *(f"{k}={v}" for k, v in swept.items())]), settings)
            )
    if not chosen:
        raise InputError("there is no codec to run")
    return chosen
