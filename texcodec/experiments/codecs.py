"""Defines the codecs that `bench` runs, each at its best fair settings."""

import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..api.functions import decode, encode
from ..errors import InputError
from ..imagefiles.picture import to_8_bits
from ..options import Options
from .peer_formats import FORMATS
from .rows import LOSSLESS

# The search for a peer's quality stops within this share of the wanted size.
_NEAR_ENOUGH = 0.06


class Encoded(NamedTuple):
    setting: str
    rate: float | None
    data: bytes
    seconds: float


@dataclass(frozen=True)
class Texcodec:
    name: str
    settings: dict[str, Any]

    def encodings(self, pixels: np.ndarray, rates: tuple[float, ...]) -> Iterator[Encoded]:

        targets: list[tuple[str, float | None, dict[str, Any]]]
        targets = [(f"{rate:g} bpp", rate, {"bpp": rate}) for rate in rates]
        if self.settings.get("lossless"):
            targets = [(LOSSLESS, None, {})]
        elif self.settings["tune"] == "look":
            targets.insert(0, ("quality 0", 0.0, {"quality": 0}))
        for setting, rate, target in targets:
            start = time.perf_counter()
            try:
                data = encode(pixels, **self.settings, **target)
            except InputError:
                continue  # A small picture cannot reach the lowest rates.
            yield Encoded(setting, rate, data, time.perf_counter() - start)

    def decode(self, data: bytes, _shape: tuple[int, ...]) -> np.ndarray:
        return decode(data)


@dataclass(frozen=True)
class Peer:
    """Another codec at one setting. `format` is one of `FORMATS`. Peers get 8-bit pixels."""

    name: str
    format: str
    settings: dict[str, Any] = field(default_factory=dict)

    def encodings(self, pixels: np.ndarray, rates: tuple[float, ...]) -> Iterator[Encoded]:
        """Yield the file nearest to each rate. A codec sits out a picture that it cannot hold."""
        if pixels[0, 0].size in (2, 4) and not FORMATS[self.format].holds_alpha:
            return
        if self.settings.get("lossless"):
            if pixels.itemsize == 1:
                start = time.perf_counter()
                yield Encoded(LOSSLESS, None, self.encode(pixels, 0), time.perf_counter() - start)
            return
        pixels = to_8_bits(pixels)
        tried: dict[int, tuple[bytes, float]] = {}
        for rate in rates:
            wanted = math.log(rate * pixels.shape[0] * pixels.shape[1] / 8)
            while True:
                misses = {q: math.log(len(data)) - wanted for q, (data, _) in tried.items()}
                quality = _next_quality(misses)
                if quality in tried:
                    break
                start = time.perf_counter()
                tried[quality] = self.encode(pixels, quality), time.perf_counter() - start
            yield Encoded(f"quality {quality}", rate, *tried[quality])

    def encode(self, pixels: np.ndarray, quality: int) -> bytes:
        return FORMATS[self.format].encode(pixels, quality, self.settings)

    def decode(self, data: bytes, shape: tuple[int, ...]) -> np.ndarray:
        return FORMATS[self.format].decode(data, shape)


def _next_quality(misses: dict[int, float]) -> int:
    """Return the next quality to try, by interpolation on log(size / wanted).

    A quality already tried means that it is over.
    """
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
_JPEG = {"optimize": True, "progressive": True}
# Linear weights serve PSNR in RGB, and XUASTC gains nothing from more effort.
_BASIS = {"threads": 1, "srgb": False, "linear": True}
PEERS = (
    Peer("avif", "AVIF", _AVIF | {"subsampling": "4:4:4"}),
    Peer("avif-psnr", "AVIF", _AVIF | {"subsampling": "4:4:4", "advanced": {"tune": "psnr"}}),
    Peer("avif-grain", "AVIF", _AVIF | {"advanced": {"denoise-noise-level": "25"}}),
    Peer("avif-10", "AVIF-10", {"speed": 4}),
    Peer("avif-10-psnr", "AVIFENC", {"speed": 4, "tune": "psnr"}),
    Peer("jxl", "JXL", {"effort": 9}),
    Peer("webp", "WEBP", {"method": 6, "exact": True}),
    Peer("jpeg", "JPEG", _JPEG | {"subsampling": "4:2:0"}),
    Peer("jpeg-444", "JPEG", _JPEG | {"subsampling": "4:4:4"}),
    Peer("etc1s", "BASIS", _BASIS | {"codec": "etc1s", "effort": 9}),
    Peer(
        "xuastc", "BASIS", _BASIS | {"codec": "xuastc_ldr", "effort": 5, "xuastc_syntax": "arith"}
    ),
    Peer("vvc", "VVC", {"preset": "slow"}),
    Peer("png", "PNG", {"lossless": True, "optimize": True}),
    Peer("webp-lossless", "WEBP", {"lossless": True, "exact": True, "method": 6, "quality": 100}),
    Peer("jxl-lossless", "JXL", {"lossless": True, "effort": 9}),
)
_OURS: dict[str, dict[str, Any]] = {
    "texcodec": {"tune": "look"},
    "texcodec-psnr": {"tune": "psnr"},
    "texcodec-lossless": {"lossless": True},
}


def choose_codecs(
    names: list[str] | None, models: list[str], methods: list[str], orders: list[str]
) -> list[Codec]:
    """Return the named codecs, or all that are installed, with texcodec once for each swept
    setting.
    """
    wanted = [peer for peer in PEERS if not names or peer.name in names]
    peers = {peer.name: peer for peer in wanted if FORMATS[peer.format].is_installed()}
    chosen: list[Codec] = []
    for name in dict.fromkeys(names or [*_OURS, *peers]):
        if name in peers:
            chosen.append(peers[name])
            continue

        if name == "avif-10-psnr":
            raise InputError(f"the codec {name} needs libavif's program avifenc")
        if name in (peer.name for peer in PEERS):
            raise InputError(f'the codec {name} needs an extra: pip install ".[peers]" in a clone')
        if name not in _OURS:
            known = ", ".join([*_OURS, *(peer.name for peer in PEERS)])
            raise InputError(f"no codec {name!r} here; there are {known}")
        if "lossless" in _OURS[name]:
            chosen.append(Texcodec(name, _OURS[name]))
            continue
        for model, method, order in dict.fromkeys(itertools.product(models, methods, orders)):
            swept: dict[str, Any] = {
                "model": model,
                "method": method,
                "order": int(order) if order.isdecimal() else order,
            }
            swept = {
                key: value for key, value in swept.items() if value not in ("auto", "stationary")
            }
            settings = _OURS[name] | swept
            Options(**settings)
            chosen.append(
                Texcodec(" ".join([name, *(f"{k}={v}" for k, v in swept.items())]), settings)
            )
    if not chosen:
        raise InputError("there is no codec to run")
    return chosen
