"""Write models with real triangles."""

import base64
import json
from pathlib import Path

import numpy as np

from support.samples import save

_COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
SQUARE = np.float32([[0, 0], [1, 0], [0, 1], [1, 1]])
TWO_TRIANGLES = np.uint16([0, 2, 1, 1, 2, 3])


class Builder:
    def __init__(self):
        lists = "bufferViews", "accessors", "meshes", "nodes", "materials", "textures", "images"
        self.tree, self.binary = {"asset": {"version": "2.0"}} | {n: [] for n in lists}, b""

    def add(self, name, entry):
        self.tree.setdefault(name, []).append(entry)
        return len(self.tree[name]) - 1

    def view(self, data, **more):
        place = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)}
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", place | more)

    def accessor(self, values, **more):
        kind = f"VEC{values.shape[1]}" if values.ndim > 1 else "SCALAR"
        entry = {"componentType": _COMPONENTS[values.dtype.str[1:]], "count": len(values)}
        entry |= {"type": kind, "bufferView": self.view(values.tobytes())}
        return self.add("accessors", entry | more)

    def texture(self, pixels, **sampler):
        image = self.add("images", {"uri": f"{len(self.tree['images'])}.png"})
        save(pixels, f"in/{image}.png")
        more = {"sampler": self.add("samplers", sampler)} if sampler else {}
        return {"index": self.add("textures", {"source": image} | more)}

    def material(self, colour=None, **more):
        own = {"pbrMetallicRoughness": {"baseColorTexture": colour, "metallicFactor": 0}}
        return self.add("materials", (own if colour else {}) | more)

    def square(self, material, uvs=SQUARE, side=1, **node):
        """Add a square with these UVs at its corners, and return its primitive."""
        corners = np.c_[SQUARE * [side, -side], np.zeros(4)].astype(np.float32)
        attributes = {"POSITION": self.accessor(corners), "TEXCOORD_0": self.accessor(uvs)}
        primitive = {"attributes": attributes, "indices": self.accessor(TWO_TRIANGLES)}
        primitive["material"] = material
        self.add("nodes", {"mesh": self.add("meshes", {"primitives": [primitive]})} | node)
        return primitive

    def write(self):
        uri = f"data:;base64,{base64.b64encode(self.binary).decode()}"
        self.tree["buffers"] = [{"uri": uri, "byteLength": len(self.binary)}]
        self.tree["scenes"] = [{"nodes": list(range(len(self.tree["nodes"])))}]
        Path("in").mkdir(exist_ok=True)
        Path("in/m.gltf").write_text(json.dumps(self.tree))
        return "in/m.gltf"
