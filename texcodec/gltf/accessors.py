"""Read a model's accessors: plain, quantised, sparse, interleaved, or compressed."""

from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..errors import InputError
from .document import MESHOPT, Json, Model, bytes_of, item

DRACO = "KHR_draco_mesh_compression"
_TYPES = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
# A few bytes of JSON must not ask for all the memory.
_MAX_BYTES = 1 << 29


class Accessors:
    """Give the values of each accessor as (count, width). Normalised integers become floats."""

    def __init__(self, model: Model) -> None:
        self._model, self._tree = model, model.tree
        # For each accessor that Draco holds: its view, and its attribute or None for indices.
        self._in_draco: dict[int, tuple[int, int | None]] = {}
        for mesh in self._tree.get("meshes", []):
            for primitive in mesh.get("primitives", []):
                if draco := primitive.get("extensions", {}).get(DRACO):
                    view, own = draco["bufferView"], primitive["attributes"]
                    self._in_draco |= {
                        own[n]: (view, key) for n, key in draco["attributes"].items()
                    }
                    self._in_draco[primitive.get("indices")] = view, None
        self._view, self._draco_mesh = cache(self._read_view), cache(self._read_draco)

    def array(self, index: int) -> np.ndarray:
        accessor = item(self._tree.get("accessors", []), index)
        kind, width = np.dtype(_TYPES[accessor["componentType"]]), _WIDTHS[accessor["type"]]
        _check_size(accessor["count"] * width * kind.itemsize)
        if "bufferView" in accessor:
            values = self._elements(accessor, accessor["count"], kind, width)
        elif index in self._in_draco:
            values = self._from_draco(*self._in_draco[index]).reshape(-1, width)
        else:
            values = np.zeros((accessor["count"], width), kind)
        if sparse := accessor.get("sparse"):
            places, count = sparse["indices"], sparse["count"]
            where = self._elements(places, count, np.dtype(_TYPES[places["componentType"]]), 1)
            values = values.copy()
            values[where[:, 0]] = self._elements(sparse["values"], count, kind, width)
        if accessor.get("normalized") and values.dtype.kind != "f":
            return np.maximum(values / np.float32(np.iinfo(kind).max), -1)
        return values

    def _elements(self, place: Json, count: int, kind: np.dtype, width: int) -> np.ndarray:
        view = item(self._tree["bufferViews"], place["bufferView"])
        strides = view.get("byteStride") or width * kind.itemsize, kind.itemsize
        data = self._view(place["bufferView"])
        return np.ndarray((count, width), kind, data, place.get("byteOffset", 0), strides)

    def _read_view(self, index: int) -> bytes:
        view = item(self._tree["bufferViews"], index)
        packed = next(filter(None, map(view.get("extensions", {}).get, MESHOPT)), None)
        if not packed:
            return bytes_of(self._model, view)
        import meshopt

        count, stride = packed["count"], packed["byteStride"]
        _check_size(count * stride)
        data = bytes_of(self._model, packed)
        return meshopt.decode_gltf_buffer(
            data, count, stride, packed["mode"], packed.get("filter")
        ).tobytes()

    def _from_draco(self, view: int, attribute: int | None) -> np.ndarray:
        mesh = self._draco_mesh(view)
        found = (
            mesh.faces if attribute is None else mesh.get_attribute_by_unique_id(attribute)["data"]
        )
        return np.asarray(found)

    def _read_draco(self, view: int) -> Any:
        if not find_spec("DracoPy"):
            raise InputError('Draco needs an extra: pip install ".[draco]" in a clone')
        import DracoPy

        return DracoPy.decode(self._view(view))


def _check_size(size: int) -> None:
    if size > _MAX_BYTES:
        raise InputError(f"an accessor of {size:,} bytes is too large")
