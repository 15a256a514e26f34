"""Find the triangles that each material is drawn on, with their areas in the world."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from ..errors import InputError
from .accessors import Accessors
from .document import Json, Model, item

_TRIANGLES = 4
_STRIP = 5
_FAN = 6
# About this many vertices of all of a primitive's instances stand for its extent.
_EXTENT_POINTS = 4096
# The textured parts count as the whole model, unless they are smaller than this share of it.
_MIN_TEXTURED_SHARE = 1 / 3
# A node's index, and the world matrices of all nodes.
Placement = tuple[int, dict[int, np.ndarray]]


@dataclass(frozen=True)
class Primitive:
    """Hold (triangle, corner) `indices`, and each set of `uvs` that stays as it is.

    `areas` are those of a typical instance, and all the instances have `copies` times as much.
    """

    indices: np.ndarray
    uvs: dict[int, np.ndarray]
    areas: np.ndarray
    copies: float
    points: np.ndarray


@dataclass
class Scene:
    """Hold each material's primitives. `unread` says why some of a material's are missing."""

    primitives: dict[int | None, list[Primitive]] = field(default_factory=lambda: defaultdict(list))
    unread: dict[int | None, str] = field(default_factory=dict)

    def diameter(self, textured: set[int]) -> float:
        """Return the width of the model. A bare floor or dome round it does not count in full."""

        def of(materials: set) -> float:
            parts = [each.points for m in materials for each in self.primitives.get(m, [])]
            points = np.concatenate(parts or [np.zeros((1, 3))])
            return 2 * np.linalg.norm(points - (points.min(0) + points.max(0)) / 2, axis=1).max()

        return max(of(textured), _MIN_TEXTURED_SHARE * of(set(self.primitives)))


def read_scene(model: Model) -> Scene:
    """Return all the meshes, as the nodes of any scene place them."""
    tree, scene, accessors = model.tree, Scene(), Accessors(model)
    placements = placements_of(tree)
    for number, mesh in enumerate(tree.get("meshes", [])):
        for primitive in mesh.get("primitives", []):
            variants = primitive.get("extensions", {}).get("KHR_materials_variants", {})
            materials = {
                each.get("material") for each in (primitive, *variants.get("mappings", []))
            }
            try:
                with np.errstate(all="ignore"):
                    matrices = instances(placements[number], tree, accessors)
                    found = _primitive(primitive, matrices, accessors)
            except MemoryError:
                raise
            except Exception as error:  # Each decoder of meshes fails in its own way.
                cause = str(error) if isinstance(error, InputError) else "its mesh cannot be read"
                scene.unread |= dict.fromkeys(materials, cause)
                continue
            for material in materials:
                scene.primitives[material].append(found)
    return scene


def instances(placed: list[Placement], tree: Json, accessors: Accessors) -> np.ndarray:
    """Return the world matrix of each instance of a mesh. One that no node places has one."""
    return np.concatenate(
        [_matrices(*each, tree, accessors) for each in placed] or [np.eye(4)[None]]
    )


def placements_of(tree: Json) -> dict[int, list[Placement]]:
    """Return the nodes of each mesh."""
    nodes, worlds, found = tree.get("nodes", []), {}, defaultdict(list)
    children = {child for node in nodes for child in node.get("children", [])}
    waiting = [(index, np.eye(4)) for index in range(len(nodes)) if index not in children]
    while waiting:
        index, parent = waiting.pop()
        if index in worlds:
            continue
        node = item(nodes, index)
        worlds[index] = parent @ _own_matrix(node)
        waiting += [(child, worlds[index]) for child in node.get("children", [])]
        if "mesh" in node:
            found[node["mesh"]].append((index, worlds))
    return found


def _own_matrix(node: Json) -> np.ndarray:
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    return _composed(*(node.get(key) for key in ("translation", "rotation", "scale")))[0]


def _composed(translations: Any, rotations: Any, scales: Any) -> np.ndarray:
    """Return a matrix for each translation, rotation and scale. Any of them may be None."""
    moves = np.atleast_2d(np.asarray((0, 0, 0) if translations is None else translations))
    turns = (
        np.eye(3)
        if rotations is None or not np.any(rotations)
        else Rotation.from_quat(rotations).as_matrix()
    )
    linear = turns * np.atleast_2d(np.asarray(1 if scales is None else scales))[:, None]
    matrices = np.tile(np.eye(4), (max(len(moves), len(linear)), 1, 1))
    matrices[:, :3, :3], matrices[:, :3, 3] = linear, moves
    return matrices


def _matrices(
    index: int, worlds: dict[int, np.ndarray], tree: Json, accessors: Accessors
) -> np.ndarray:
    """Return the world matrix of each instance that a node draws."""
    node = tree["nodes"][index]
    if "skin" in node:
        # At rest, every joint moves the mesh alike.
        skin = item(tree["skins"], node["skin"])
        binds = skin.get("inverseBindMatrices")
        bind = np.eye(4) if binds is None else accessors.array(binds)[0].reshape(4, 4).T
        return (worlds[skin["joints"][0]] @ bind)[None]
    own = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes", {})
    keys = "TRANSLATION", "ROTATION", "SCALE"
    return worlds[index] @ _composed(*(accessors.array(own[k]) if k in own else None for k in keys))


def _primitive(primitive: Json, matrices: np.ndarray, accessors: Accessors) -> Primitive:
    attributes = primitive["attributes"]
    positions = accessors.array(attributes["POSITION"]).astype(np.float32)
    indices = triangles_of(primitive, len(positions), accessors)
    # A node that an animation scales up from nothing says nothing of its size.
    scales = (matrices[:, :3, :3] ** 2).sum((1, 2))
    typical = matrices[np.abs(scales - scales.mean()).argmin(), :3, :3]
    a, b, c = (positions @ typical.T.astype(np.float32))[indices.T]
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    if not 0 < areas.sum() < np.inf:
        raise InputError("its triangles have no area")
    few = matrices[:: 1 + len(matrices) // _EXTENT_POINTS]
    vertices = positions[indices.ravel()[:: 1 + indices.size * len(few) // _EXTENT_POINTS]]
    points = (vertices @ few[:, :3, :3].swapaxes(1, 2) + few[:, None, :3, 3]).reshape(-1, 3)
    uvs = dict(_still_uvs(primitive, accessors))
    if not all(len(each) > indices.max() and np.isfinite(each).all() for each in uvs.values()):
        raise InputError("its UVs are not valid")
    return Primitive(indices, uvs, areas, scales.sum() / (typical**2).sum(), points)


def triangles_of(primitive: Json, vertices: int, accessors: Accessors) -> np.ndarray:
    """Return the (triangle, corner) indices of a list, a strip or a fan."""
    listed = (
        accessors.array(primitive["indices"]) if "indices" in primitive else np.arange(vertices)
    )
    order, mode = listed.ravel().astype(np.int32), primitive.get("mode", _TRIANGLES)
    if mode == _TRIANGLES:
        return order[: len(order) // 3 * 3].reshape(-1, 3)
    if mode not in (_STRIP, _FAN):
        raise InputError("it is drawn as points or lines")
    firsts = order[:-2] if mode == _STRIP else np.full_like(order[2:], order[0])
    return np.stack([firsts, order[1:-1], order[2:]], axis=1)


def _still_uvs(primitive: Json, accessors: Accessors) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each set of UVs that no morph target moves."""
    for name, index in primitive["attributes"].items():
        if name.startswith("TEXCOORD_") and not any(
            name in t for t in primitive.get("targets", [])
        ):
            yield int(name.removeprefix("TEXCOORD_")), accessors.array(index).astype(np.float32)
