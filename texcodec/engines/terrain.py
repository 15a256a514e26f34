"""Turn several endless files into the layers of a terrain, in the folder that an engine takes."""

from importlib.resources import files
from string import Template
from typing import NamedTuple

import numpy as np

from ..errors import InputError, counted
from ..imagefiles.raster import Raster
from ..imagefiles.values import as_codes, values_of
from .export import Exported, include_for, written_map, written_table
from .godot import ARRAY_SCRIPT, material_resource, texture_resource
from .packing import Parts
from .shaders import terrain_glsl
from .target import Target

# Two maps of weights have this many channels.
MAX_LAYERS = 8
_WEIGHTS_PER_MAP = 4
# Float weights up to this are taken as the ringing of a filter, and clipped.
_MAX_OVERSHOOT = 1.25
ARRAYS = {"colours": ("colour", "height"), "details": ("normal-xy", "roughness", "occlusion")}
_LEFT_OUT = "metalness", "emission", "opacity"


class TerrainLayer(NamedTuple):
    name: str
    maps: dict[str, Raster]
    table: np.ndarray


def terrain_files(layers: list[TerrainLayer], weights: list[Raster], target: Target) -> Exported:
    """Return the files by name. Every layer is enlarged to the size of the largest."""
    if len(layers) > MAX_LAYERS:
        raise InputError(f"a terrain takes at most {MAX_LAYERS} layers, and not {len(layers)}")
    if target.arrangement:
        raise InputError(
            "a terrain has its own packing, so it takes no --green, --roughness or --pack"
        )
    weight_maps = _checked_weights(weights, len(layers))
    shapes = [raster.pixels.shape[:2] for each in layers for raster in each.maps.values()]
    parts = [Parts(list(each.maps.values()), tuple(np.max(shapes, 0).tolist())) for each in layers]
    rows = max(len(each.table) for each in layers)
    arrays = {name: [each.packed(words) for each in parts] for name, words in ARRAYS.items()}
    tables = [np.pad(each.table, ((0, rows - len(each.table)), (0, 0), (0, 0))) for each in layers]
    notes = [
        f"{layer.name}: a terrain has no {part}, so that is left out"
        for layer, own in zip(layers, parts, strict=True)
        for part in _LEFT_OUT
        if part in own and (own.of(part).min() < 1 if part == "opacity" else own.of(part).any())
    ]
    write = _for_godot if target.engine == "godot" else _for_any_engine
    return Exported(write(arrays, tables, weight_maps, target), notes)


def _checked_weights(weights: list[Raster], count: int) -> list[np.ndarray]:
    """Return the maps of weights as RGBA, with 0 in any channel that they lack."""
    needed = -(-count // _WEIGHTS_PER_MAP)
    if weights and len(weights) != needed:
        raise InputError(
            f"a terrain of {counted(count, 'layer')} needs {counted(needed, 'map')} of weights, "
            f"and not {len(weights)}"
        )
    # Only their proportions matter, so floats that go well beyond 1 are all scaled alike.
    peak = max((values_of(each).max() for each in weights), default=1)
    found, peak = [], peak if peak > _MAX_OVERSHOOT else 1
    for number, raster in enumerate(weights):
        codes = as_codes(values_of(raster) / np.float32(peak), np.uint8)
        wanted = min(count - _WEIGHTS_PER_MAP * number, _WEIGHTS_PER_MAP)
        has_solid_alpha = raster.channels == _WEIGHTS_PER_MAP and codes[..., -1].min() == 255
        # With no other weight, a solid alpha is the fourth layer everywhere.
        has_solid_alpha = has_solid_alpha and bool(codes[..., :-1].any())
        given = 1 if raster.channels < 3 else raster.channels - has_solid_alpha
        if given < wanted:
            raise InputError(
                f"map {number + 1} of weights has {given} of the {wanted} channels that it needs"
            )
        if codes[..., wanted:given].any():
            raise InputError(
                f"map {number + 1} of weights has weights for more layers than these {count}"
            )
        found.append(np.pad(codes[..., :wanted], ((0, 0), (0, 0), (0, _WEIGHTS_PER_MAP - wanted))))
    return found


def _for_any_engine(
    arrays: dict[str, list[Raster]],
    tables: list[np.ndarray],
    weights: list[np.ndarray],
    target: Target,
) -> dict[str, bytes]:
    """Return a file for each slice, since engines make their own arrays of those."""
    if weights:
        raise InputError("--weights is for Godot; elsewhere, your own shader reads them")
    found = {
        f"{name}_{number}{target.suffix}": written_map(raster, target).data
        for name, slices in arrays.items()
        for number, raster in enumerate(slices)
    }
    found |= {
        f"tables_{n}{target.suffix}": written_table(each, target) for n, each in enumerate(tables)
    }
    return found | {f"terrain.{target.engine}": include_for(terrain_glsl(), target).encode()}


def _for_godot(
    arrays: dict[str, list[Raster]],
    tables: list[np.ndarray],
    weights: list[np.ndarray],
    target: Target,
) -> dict[str, bytes]:
    blocks = "bc7" if target.blocks == "auto" else target.blocks
    texts = {f"{name}.tres": texture_resource(each, blocks, True) for name, each in arrays.items()}
    texts["tables.tres"] = texture_resource(list(map(Raster, tables)), None, True)
    textures = {f"layer_{name.removesuffix('.tres')}": name for name in texts}
    found = {}
    for name, codes in zip(("weights", "more_weights"), weights, strict=False):
        textures[name] = f"{name}.dds"
        found[f"{name}.dds"] = written_table(codes, target)
    template = Template(files(__package__).joinpath("terrain.gdshader").read_text("utf-8"))
    include = terrain_glsl()
    texts["terrain.gdshader"] = template.substitute(include=include, count=len(tables))
    texts["terrain.gdshaderinc"] = include
    texts[ARRAY_SCRIPT] = files(__package__).joinpath(ARRAY_SCRIPT).read_text("utf-8")
    texts["material.tres"] = material_resource("terrain.gdshader", textures)
    return found | {name: text.encode() for name, text in texts.items()}
