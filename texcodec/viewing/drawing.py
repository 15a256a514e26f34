"""Turn a model's meshes and materials into the plain form that its page draws."""

from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..gltf.accessors import Accessors
from ..gltf.document import Json, Model
from ..gltf.readers import readers_of
from ..gltf.scene import instances, placements_of, read_scene, triangles_of
from .pages import as_base64

_ATTRIBUTES = "POSITION", "NORMAL", "COLOR_0", "TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2"


def geometry_of(model: Model) -> Json:
    """Return the `primitives`, the `centre` and `radius` round them, and `notes` on any others."""
    scene = read_scene(model)
    textured = {n for n, each in enumerate(materials_of(model)) if each["slots"]}
    shown = [each for material, each in scene.primitives.items() if material in textured]
    points = [each.points for part in shown or scene.primitives.values() for each in part]
    if not points:
        raise InputError(min(scene.unread.values(), default="it has no triangles to show"))
    low, high = np.concatenate(points).min(0), np.concatenate(points).max(0)
    return {
        "primitives": list(_primitives(model, set(scene.unread))),
        "centre": ((low + high) / 2).tolist(),
        "radius": float(scene.diameter(textured)) / 2,
        "notes": [
            f"a part is not drawn, since {why}" for why in sorted(set(scene.unread.values()))
        ],
    }


def _primitives(model: Model, unread: set[int | None]) -> Iterator[Json]:
    tree, accessors = model.tree, Accessors(model)
    for number, placed in placements_of(tree).items():
        for primitive in tree["meshes"][number].get("primitives", []):
            if primitive.get("material") in unread:
                continue
            own = primitive["attributes"]
            arrays = {name: accessors.array(own[name]) for name in _ATTRIBUTES if name in own}
            yield {
                "material": primitive.get("material", -1),
                "indices": _packed(
                    triangles_of(primitive, len(arrays["POSITION"]), accessors), "<u4"
                ),
                "matrices": _packed(instances(placed, tree, accessors).swapaxes(1, 2), "<f4"),
                "attributes": {
                    name: {"width": each.shape[1], "data": _packed(each, "<f4")}
                    for name, each in arrays.items()
                },
            }


def _packed(values: np.ndarray, kind: str) -> str:
    return as_base64(values.astype(kind).tobytes())


def materials_of(model: Model) -> list[Json]:
    """Return each material's factors and slots, and last the default material."""
    materials: list[Json] = [*model.tree.get("materials", []), {}]
    return [_material(model.tree, each) for each in materials]


def _material(tree: Json, material: Json) -> Json:
    extensions = material.get("extensions", {})
    pbr, older = (
        material.get("pbrMetallicRoughness", {}),
        extensions.get("KHR_materials_pbrSpecularGlossiness"),
    )
    if older and not pbr:
        pbr = {"baseColorFactor": older.get("diffuseFactor", [1] * 4), "metallicFactor": 0}
    mode = material.get("alphaMode")
    return {
        "baseColour": pbr.get("baseColorFactor", [1] * 4),
        "emission": material.get("emissiveFactor", [0] * 3),
        "surface": [
            pbr.get("metallicFactor", 1),
            pbr.get("roughnessFactor", 1),
            material.get("normalTexture", {}).get("scale", 1),
            material.get("occlusionTexture", {}).get("strength", 1),
        ],
        "cutoff": material.get("alphaCutoff", 0.5) if mode == "MASK" else 0,
        "isBlended": mode == "BLEND",
        "isUnlit": "KHR_materials_unlit" in extensions,
        "slots": {
            each.name.replace("diffuseTexture", "baseColorTexture"): {
                "image": each.image,
                "uvSet": each.uv_set,
                "matrix": each.matrix.T.ravel().tolist(),
                "wraps": each.wraps,
                "showsSquares": each.shows_squares,
            }
            for each in readers_of(tree, material)
        },
    }
