"""These helpers read GPU files back with decoders that are not ours."""

import struct
from pathlib import Path

import numpy as np
import texture2ddecoder


def ktx2_levels(path):
    """The Vulkan format and each level's bytes. The web tests use Khronos's own layout rules."""
    data = Path(path).read_bytes()
    code, count = (struct.unpack_from("<I", data, at)[0] for at in (12, 40))
    index = [struct.unpack_from("<2Q", data, 80 + 24 * level) for level in range(count)]
    return code, [data[start : start + size] for start, size in index]


def from_blocks(name, data, height, width):
    sides = (4, 4) if name == "astc" else ()
    bgra = getattr(texture2ddecoder, f"decode_{name}")(data, width, height, *sides)
    return np.frombuffer(bgra, np.uint8).reshape(height, width, 4)[..., [2, 1, 0, 3]]
