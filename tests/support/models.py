"""Write small glTF models, and open what the program makes of them."""

import base64
import json
import struct
from pathlib import Path

from support.samples import material, save

MAPS = material(48)
MESH = bytes(range(37))


def model(**changes):
    save(MAPS["albedo"], "in/my maps/wall é.png")
    normal = base64.b64encode(Path(save(MAPS["normal"], "normal.png")).read_bytes()).decode()
    Path("in/mesh.bin").write_bytes(MESH)
    tree = {
        "asset": {"version": "2.0", "extras": {"note": "kept"}},
        "buffers": [{"uri": "mesh.bin", "byteLength": len(MESH)}],
        "bufferViews": [{"buffer": 0, "byteOffset": 6, "byteLength": 30, "name": "points"}],
        "images": [{"uri": "my%20maps/wall%20%C3%A9.png"}, {"uri": f"data:;base64,{normal}"}],
        "textures": [{"source": 1, "name": "bumps"}, {"source": 0}],
        "materials": [
            {
                "normalTexture": {"index": 0},
                "pbrMetallicRoughness": {"baseColorTexture": {"index": 1}},
            }
        ],
    } | changes
    Path("in/m.gltf").write_text(json.dumps(tree), "utf-8-sig")
    return tree


def opened(path):
    data = Path(path).read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    tree, binary = json.loads(data[20 : 20 + length]), data[28 + length :]
    views = [binary[v.get("byteOffset", 0) :][: v["byteLength"]] for v in tree["bufferViews"]]
    return (
        tree,
        views,
        [views[image["bufferView"]] for image in tree["images"] if "bufferView" in image],
    )
