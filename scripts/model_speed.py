"""Time `gltf` against encoding the same maps apart, and on made-up models of growing size.

python scripts/model_speed.py [MODEL.gltf ...]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from pages import DOCS
from PIL import Image

from texcodec import model_info
from texcodec.gltf.document import read_model

# Each made-up part has one image and about 10,000 triangles.
PARTS = 25, 100
VERTICES_A_SIDE = 72
IMAGE_SIDE = 512
FLOAT = 5126
UNSIGNED_INT = 5125


def measured(*words: object) -> tuple[float, float]:
    """Return a command's seconds, and the peak megabytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "texcodec", *map(str, words), "-qf"])
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, peak / 1e6


def made_up(folder: Path, parts: int) -> Path:
    """Write a model of bumpy squares, each with its own mesh and its own image."""
    random, side = np.random.default_rng(0), VERTICES_A_SIDE
    places = np.indices((side, side)).reshape(2, -1).T / (side - 1)
    firsts = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    indices = np.uint32(firsts + np.array([0, 1, side, 1, side + 1, side])).reshape(-1, 1)
    picture = Image.open(DOCS.parent / "images" / "sand.png").resize((IMAGE_SIDE, IMAGE_SIDE))
    binary, views, accessors = bytearray(), [], []

    def stored(values: np.ndarray, kind: str, component: int) -> int:
        views.append({"buffer": 0, "byteOffset": len(binary), "byteLength": values.nbytes})
        entry = {"bufferView": len(views) - 1, "count": len(values), "componentType": component}
        accessors.append(entry | {"type": kind})
        binary.extend(values.tobytes())
        return len(accessors) - 1

    meshes = []
    for n in range(parts):
        Image.fromarray(np.roll(picture, n, 0)).save(folder / f"{n}.png", compress_level=1)
        positions = np.c_[places + divmod(n, int(parts**0.5)), random.random(len(places)) / side]
        attributes = {
            "POSITION": stored(np.float32(positions), "VEC3", FLOAT),
            "TEXCOORD_0": stored(np.float32(0.8 * places), "VEC2", FLOAT),
        }
        order = stored(indices, "SCALAR", UNSIGNED_INT)
        meshes.append({"primitives": [{"attributes": attributes, "indices": order, "material": n}]})
    (folder / "mesh.bin").write_bytes(binary)
    tree = {
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "mesh.bin", "byteLength": len(binary)}],
        "bufferViews": views,
        "accessors": accessors,
        "meshes": meshes,
        "nodes": [{"mesh": n} for n in range(parts)],
        "materials": [
            {"pbrMetallicRoughness": {"baseColorTexture": {"index": n}}} for n in range(parts)
        ],
        "textures": [{"source": n} for n in range(parts)],
        "images": [{"uri": f"{n}.png"} for n in range(parts)],
    }
    (folder / "made-up.gltf").write_text(json.dumps(tree))
    return folder / "made-up.gltf"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "out.glb")
        for path in map(Path, sys.argv[1:]):
            (maps := Path(scratch, path.stem)).mkdir()
            for n, data in enumerate(read_model(path).images):
                (maps / f"{n}.png").write_bytes(data)
            apart, _ = measured("encode", maps, "-o", f"{maps}-coded")
            usual, _ = measured("gltf", path, "-o", output)
            info = model_info(output)
            half = (info.size + info.mesh_bytes) // 2
            budget, _ = measured("gltf", path, "-o", output, "--bytes", half)
            print(f"{path.name}: {apart:.1f} s apart, {usual:.1f} s, {budget:.1f} s to a budget")
        for parts in PARTS:
            seconds, peak = measured("gltf", made_up(Path(scratch), parts), "-o", output)
            print(f"{parts} parts: {seconds:.0f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main()
