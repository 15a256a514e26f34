"""Render each kind of output in Blender, and say how near it comes to the PNG.

python scripts/blender.py TEXCODEC

Run it in an environment that has PyPI's `bpy`. TEXCODEC is the program, from its own environment.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np

SOURCE = Path(__file__).resolve().parent.parent / "images" / "leaves.png"
# The side of the rendered picture, in pixels.
SIDE = 64
OUTPUTS = {
    "a.png": (),
    "plain.dds": ("--mipmaps",),
    "bc7.dds": ("--gpu", "bc7", "--mipmaps"),
    "bc1.dds": ("--gpu", "bc1", "--mipmaps"),
    "a.exr": (),
    "bc7.ktx2": ("--gpu", "bc7"),
}


def rendered(path: Path) -> np.ndarray:
    """Render the picture with Cycles, as the light of the world."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.filepath = str(path.with_name("render.png"))
    tree = scene.world.node_tree
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = bpy.data.images.load(str(path))
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["Window"], texture.inputs[0])
    tree.links.new(texture.outputs[0], tree.nodes["Background"].inputs[0])
    bpy.ops.render.render(write_still=True)
    return np.array(bpy.data.images.load(scene.render.filepath).pixels)


if __name__ == "__main__":
    program = Path(sys.argv[1]).resolve()
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        subprocess.run([program, "encode", SOURCE, "-qo", "a.txc"], check=True)
        views = {}
        for name, options in OUTPUTS.items():
            subprocess.run([program, "decode", "a.txc", "-qo", name, *options], check=True)
            views[name] = rendered(Path(folder, name))
        for name, view in views.items():
            print(f"{name}: {-10 * np.log10(np.mean((view - views['a.png']) ** 2) + 1e-10):.0f} dB")
