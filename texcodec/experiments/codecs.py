"""Define the codecs that `bench` runs, each at its best fair settings."""

import itertools
import time
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Any

from ..decoder.maps import decode_maps
from ..decoder.opening import open_file
from ..encoder.encode import encode_stacks
from ..encoder.stacks import stacks_of
from ..errors import InputError
from ..imagefiles.raster import Raster
from ..limits import MAX_PIXELS
from ..options import Options, View
from ..peers.formats import FORMATS
from ..peers.peer import LOSSLESS, Encoded, Maps, Peer, bytes_at


@dataclass(frozen=True)
class Texcodec:
    name: str
    settings: dict[str, Any]

    def encodings(self, rasters: dict[str, Raster], rates: tuple[float, ...]) -> Iterator[Encoded]:
        maps = {name: each.pixels for name, each in rasters.items()}
        targets: list[tuple[str, float | None, dict[str, Any]]]
        targets = [(f"{r:g} bpp", r, {"max_bytes": int(bytes_at(r, maps))}) for r in rates]
        if self.settings.get("lossless"):
            targets = [(LOSSLESS, None, {})]
        elif self.settings["tune"] == "look" and "" in rasters:
            targets.insert(0, ("quality 0", 0.0, {"quality": 0}))
        for setting, rate, target in targets:
            start, options = time.perf_counter(), Options.among(self.settings | target)
            try:
                data, note, _ = astuple(encode_stacks(stacks_of(rasters, options), options))
            except InputError:
                continue  # A small picture cannot reach the lowest rates.
            yield Encoded(setting, rate, {"": data}, time.perf_counter() - start, note)

    def decode_maps(self, files: dict[str, bytes], _sources: Maps) -> Maps:
        return decode_maps(open_file(files[""], MAX_PIXELS), View())


Codec = Texcodec | Peer
_AVIF = {"speed": 4, "max_threads": 1}
# Speed 6 is the default of AVIF's own encoder.
_QUICK_AVIF = _AVIF | {"speed": 6, "subsampling": "4:4:4"}
_JPEG = {"optimize": True, "progressive": True}
# Linear weights serve PSNR in RGB, and XUASTC gains nothing from more effort.
_BASIS = {"threads": 1, "srgb": False, "linear": True}
PEERS = (
    Peer("avif", "AVIF", _AVIF | {"subsampling": "4:4:4"}),
    Peer("avif-psnr", "AVIF", _AVIF | {"subsampling": "4:4:4", "advanced": {"tune": "psnr"}}),
    Peer("avif-grain", "AVIF", _AVIF | {"advanced": {"denoise-noise-level": "25"}}),
    Peer("avif-quick", "AVIF", _QUICK_AVIF),
    Peer("avif-quick-psnr", "AVIF", _QUICK_AVIF | {"advanced": {"tune": "psnr"}}),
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


# These run unless others are asked for.
QUICK = ["texcodec", "texcodec-psnr", "avif-quick", "avif-quick-psnr", "jpeg"]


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
            Options.among(settings)
            chosen.append(
                Texcodec(" ".join([name, *(f"{k}={v}" for k, v in swept.items())]), settings)
            )
    if not chosen:
        raise InputError("there is no codec to run")
    return chosen
