"""Encode one source in several ways, from parameters to high quality, to choose among."""

import io
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from PIL import Image

from ..api.describing import describe
from ..block_formats import BLOCK_SIDE, FORMATS, WITH_MIPMAPS
from ..encoder.encode import encode_stacks
from ..encoder.endless.surface import MIN_SIDE
from ..encoder.stacks import stacks_of
from ..gpu.texture import best_blocks
from ..imagefiles import values
from ..imagefiles.raster import Raster, squeezed, to_8_bits
from ..limits import DEFAULT_QUALITY
from ..native import decoder
from ..options import Options
from ..peers.peer import Peer

# The qualities of the pictures among the candidates.
_QUALITIES = 36, DEFAULT_QUALITY, 75
# AVIF's speed for one picture. It is the default of AVIF's own encoder.
_PEER_SPEED = 6
# Its speed for a material, which has several maps to search.
_MATERIAL_PEER_SPEED = 9
# Bytes of video memory for a texel that blocks cannot hold: four half floats.
_FLOAT_TEXEL_BYTES = 8


@dataclass(frozen=True)
class Recipe:
    """Name one way to encode: its `flags` on the command line, and the same as `settings`."""

    label: str
    flags: str
    settings: dict[str, Any] = field(hash=False)

    @property
    def is_picture(self) -> bool:
        return bool(self.settings.get("quality"))


@dataclass(frozen=True)
class Candidate:
    """Hold a real file. A picture also has `peer_files`: an AVIF of each map, of the same total."""

    recipe: Recipe
    data: bytes
    note: str
    video_memory: int
    peer_label: str = ""
    peer_files: dict[str, bytes] = field(default_factory=dict)


def recipes_for(rasters: dict[str, Raster]) -> list[Recipe]:
    """Return the ways to encode this source, from the smallest."""
    recipes = [Recipe("Parameters", "--parameters", {"quality": 0})]
    if len(rasters) > 1:
        # Choosing the order for all the maps together would take longer than all the rest.
        quick = {"quality": 0, "order": 1, "method": "me"}
        recipes = [Recipe("Parameters", "--parameters --order 1 --method me", quick)]
    if max(min(each.pixels.shape[:2]) for each in rasters.values()) >= MIN_SIDE:
        recipes.append(Recipe("Endless", "--endless", {"endless": True}))
    return recipes + [Recipe(f"Quality {q}", f"--quality {q}", {"quality": q}) for q in _QUALITIES]


def make_candidate(rasters: dict[str, Raster], recipe: Recipe) -> Candidate:
    options = Options.among(recipe.settings)
    encoded = encode_stacks(stacks_of(rasters, options), options)
    memory = _video_memory(encoded.data, rasters)
    if not recipe.is_picture:
        return Candidate(recipe, encoded.data, encoded.note, memory)
    speed = _PEER_SPEED if len(rasters) == 1 else _MATERIAL_PEER_SPEED
    peer = Peer("avif", "AVIF", {"speed": speed, "max_threads": 1, "subsampling": "4:4:4"})
    found = peer.nearest({n: as_shown(each) for n, each in rasters.items()}, len(encoded.data), {})
    return Candidate(
        recipe, encoded.data, encoded.note, memory, f"AVIF at speed {speed}", found.files
    )


def _video_memory(data: bytes, rasters: dict[str, Raster]) -> int:
    """Return the bytes of the maps as blocks with their mipmaps, and of any endless table."""
    info, table = describe(data), 0
    shapes = {item.name: (item.height, item.width) for item in info.maps}
    if info.endless:
        shape, texels = decoder.read_endless(data)
        shapes, table = dict.fromkeys(shapes, shape), texels.nbytes

    def texel_bytes(raster: Raster) -> float:
        blocks = best_blocks(raster)
        return FORMATS[blocks].block_bytes / BLOCK_SIDE**2 if blocks else _FLOAT_TEXEL_BYTES

    largest = sum(height * width * texel_bytes(rasters[n]) for n, (height, width) in shapes.items())
    return round(WITH_MIPMAPS * largest) + table


def as_shown(raster: Raster) -> np.ndarray:
    """Return 8-bit pixels with straight alpha, as the page shows a decoded map."""
    meaning = values.meaning_of(raster)
    if not raster.is_float:
        # The page itself turns linear codes into sRGB.
        if not meaning.is_premultiplied:
            return to_8_bits(raster.pixels)
        found = values.values_of(raster)
        np.divide(found[..., :-1], found[..., -1:], out=found[..., :-1], where=found[..., -1:] > 0)
        return values.as_codes(found, np.uint8)
    is_stretched = raster.channels == 1 and not meaning.is_light and not best_blocks(raster)
    return (
        to_8_bits(raster.pixels) if is_stretched else squeezed(values.for_display(raster, np.uint8))
    )


def as_png(raster: Raster) -> bytes:
    Image.fromarray(as_shown(raster)).save(output := io.BytesIO(), "PNG", compress_level=2)
    return output.getvalue()
