"""Encodes 8-bit pixels with each other codec at a quality from 0 to 99, and decodes them."""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import imagecodecs
import numpy as np
from PIL import Image, features

from ..imagefiles.raster import as_rgba

# VVC's largest quantisation parameter.
_VVC_COARSEST = 63
# vvenc wants sides that are multiples of this many pixels.
_VVC_ALIGNMENT = 8
# The factor from 8-bit to 10-bit video levels.
_TEN_BITS = 4
# The largest 10-bit sample.
_TEN_BIT_PEAK = 1023
# AV1's largest quantiser.
_AV1_COARSEST = 63
# The code of the BT.601 colour matrix in AVIF.
_BT_601 = 6
_VVC_RAW = "-f", "rawvideo", "-pix_fmt", "yuv420p10le"
# BT.709, at full range.
_TO_YCBCR = np.array([[0.2126, 0.7152, 0.0722], [-0.1146, -0.3854, 0.5], [0.5, -0.4542, -0.0458]])
_NEUTRAL = np.array([0, 128, 128])


class Format(NamedTuple):
    """One codec's encoder and decoder. `decode` is also told the source's (height, width)."""

    encode: Callable[[np.ndarray, int, dict[str, Any]], bytes]
    decode: Callable[[bytes, tuple[int, ...]], np.ndarray]
    is_installed: Callable[[], object]
    holds_alpha: bool = True


def _by_pillow(name: str) -> Format:
    def encode(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
        image, output = Image.fromarray(pixels), io.BytesIO()
        if "denoise-noise-level" in settings.get("advanced", {}) and image.mode == "L":
            # Monochrome AVIF with film grain does not always decode.
            image = image.convert("RGB")
        image.save(output, name, **{"quality": quality} | settings)
        return output.getvalue()

    def is_installed() -> object:
        return name in ("JPEG", "PNG") or features.check(name.lower())

    return Format(encode, _opened, is_installed, name != "JPEG")


def _opened(data: bytes, _shape: tuple[int, ...]) -> np.ndarray:
    return np.asarray(Image.open(io.BytesIO(data)))


def _to_deep_avif(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
    """Encode a 10-bit AVIF.

    Pillow's 8 bits lose much of a flat picture to the rounding of YCbCr.
    """
    deep = np.rint(as_rgba(pixels)[..., :3] * np.float32(_TEN_BIT_PEAK / 255)).astype(np.uint16)
    options: dict[str, Any] = {"bitspersample": 10, "pixelformat": "yuv444", "matrix": _BT_601}
    return bytes(imagecodecs.avif_encode(deep, quality, numthreads=1, **options, **settings))


def _to_tuned_avif(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
    """Encode a 10-bit AVIF with avifenc, which is the only way that takes a tune."""
    step = round(_AV1_COARSEST * (1 - quality / 100))
    tuning = "end-usage=q", f"cq-level={step}", f"tune={settings['tune']}"
    ranges = "--min", 0, "--max", _AV1_COARSEST, "--minalpha", 0, "--maxalpha", _AV1_COARSEST
    with tempfile.TemporaryDirectory() as scratch:
        Image.fromarray(pixels).save(Path(scratch, "a.png"), compress_level=0)
        layout = "-d", 10, "-y", 400 if pixels[0, 0].size < 3 else 444, "-s", settings["speed"]
        words = *layout, *ranges, *(word for each in tuning for word in ("-a", each))
        command = ["avifenc", "-j", "1", *map(str, words), "a.png", "a.avif"]
        subprocess.run(command, cwd=scratch, capture_output=True, check=True)
        return Path(scratch, "a.avif").read_bytes()


def _from_deep_avif(data: bytes, _shape: tuple[int, ...]) -> np.ndarray:
    deep = np.asarray(imagecodecs.avif_decode(data))
    return np.rint(deep * np.float32(255 / _TEN_BIT_PEAK)).astype(np.uint8)


def _to_jpeg_xl(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
    lossy: dict[str, Any] = (
        {} if settings.get("lossless") else {"distance": 25 * 2 ** (-quality / 14)}
    )
    return bytes(imagecodecs.jpegxl_encode(np.ascontiguousarray(pixels), **lossy, **settings))


def _to_basis(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
    import alktx2

    rgba, has_alpha = as_rgba(pixels).tobytes(), pixels[0, 0].size in (2, 4)
    size = pixels.shape[1], pixels.shape[0]
    return bytes(
        alktx2.encode_raw_rgba_to_ktx2(rgba, *size, has_alpha, quality=quality + 1, **settings)
    )


def _from_basis(data: bytes, shape: tuple[int, ...]) -> np.ndarray:
    import alktx2

    return _opened(alktx2.decode_ktx2_to_bytes(data, format="png")[0], shape)[
        : shape[0], : shape[1]
    ]


def _ffmpeg(*arguments: object, data: bytes = b"") -> bytes:
    from imageio_ffmpeg import get_ffmpeg_exe

    command = [get_ffmpeg_exe(), "-v", "error", *map(str, arguments)]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def _has_vvc() -> object:
    return find_spec("imageio_ffmpeg") and b"libvvenc" in _ffmpeg("-encoders")


def _resized(plane: np.ndarray, height: int, width: int) -> np.ndarray:
    image = Image.fromarray(plane.astype(np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS))


def _to_vvc(pixels: np.ndarray, quality: int, settings: dict[str, Any]) -> bytes:
    """Encode with vvenc, which takes only 10-bit 4:2:0."""
    padding = [(0, -side % _VVC_ALIGNMENT) for side in pixels.shape[:2]]
    values = np.pad(as_rgba(pixels)[..., :3], [*padding, (0, 0)], "edge") @ _TO_YCBCR.T + _NEUTRAL
    height, width, _ = values.shape
    planes = [values[..., 0], *(_resized(values[..., c], height // 2, width // 2) for c in (1, 2))]
    raw = np.rint(_TEN_BITS * np.concatenate(planes, axis=None)).clip(0, 1023).astype("<u2")
    # Without qpa, it is tuned for PSNR.
    coder = "-c:v", "libvvenc", "-preset", settings["preset"], "-qpa", 0, "-threads", 1
    step = "-qp", round(_VVC_COARSEST * (1 - quality / 100))
    source = *_VVC_RAW, "-s", f"{width}x{height}", "-i", "-"
    return _ffmpeg(*source, *coder, *step, "-f", "vvc", "-", data=raw.tobytes())


def _from_vvc(data: bytes, shape: tuple[int, ...]) -> np.ndarray:
    height, width = (side + -side % _VVC_ALIGNMENT for side in shape)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "a.266").write_bytes(data)
        raw = _ffmpeg("-strict", -2, "-f", "vvc", "-i", Path(scratch, "a.266"), *_VVC_RAW, "-")
    luma, chroma = np.split(np.frombuffer(raw, "<u2") / _TEN_BITS, [height * width])
    colour = (_resized(plane, height, width) for plane in chroma.reshape(2, height // 2, -1))
    values = (np.dstack([luma.reshape(height, width), *colour]) - _NEUTRAL) @ np.linalg.inv(
        _TO_YCBCR
    ).T
    return np.rint(values[: shape[0], : shape[1]]).clip(0, 255).astype(np.uint8)


FORMATS = {name: _by_pillow(name) for name in ("AVIF", "JPEG", "PNG", "WEBP")} | {
    "AVIF-10": Format(
        _to_deep_avif, _from_deep_avif, lambda: imagecodecs.AVIF.available, holds_alpha=False
    ),
    "AVIFENC": Format(
        _to_tuned_avif,
        _from_deep_avif,
        lambda: imagecodecs.AVIF.available and shutil.which("avifenc"),
    ),
    "JXL": Format(
        _to_jpeg_xl,
        lambda data, _: np.asarray(imagecodecs.jpegxl_decode(data)),
        lambda: imagecodecs.JPEGXL.available,
    ),
    "BASIS": Format(_to_basis, _from_basis, lambda: find_spec("alktx2")),
    "VVC": Format(_to_vvc, _from_vvc, _has_vvc, holds_alpha=False),
}
