"""Test the maps that decode writes in the conventions and packings of engines."""

from pathlib import Path

import numpy as np
import pytest
from support.samples import image, load, material

import texcodec

COLOUR, NORMALS = image("leaves", 32, 32), material(32)["normal"]
GLOSS, OCCLUSION, HEIGHT = COLOUR[..., 0], COLOUR[..., 1].T, COLOUR[::-1, :, 2]
FLIPPED = NORMALS ^ np.uint8([0, 255, 0])
ZERO = np.zeros_like(GLOSS)
MAPS = {"diff": COLOUR, "nor_dx": FLIPPED, "gloss": GLOSS, "ao": OCCLUSION, "disp": HEIGHT}
CASES = {
    "--green up --roughness roughness": MAPS | {"nor_dx": NORMALS, "gloss": ~GLOSS},
    "--pack gltf": {
        "albedo": COLOUR,
        "orm": np.dstack([OCCLUSION, ~GLOSS, ZERO]),
        "normal": NORMALS,
        "disp": HEIGHT,
    },
    "--pack unity": {
        "albedo": COLOUR,
        "mask": np.dstack([ZERO, OCCLUSION, HEIGHT, GLOSS]),
        "normal": NORMALS,
    },
    "--pack terrain3d --green down": {
        "albedo_height": np.dstack([COLOUR, HEIGHT]),
        "normal_roughness": np.dstack([FLIPPED, ~GLOSS]),
        "ao": OCCLUSION,
    },
    "--pack own=height,1,gloss": {"own": np.dstack([HEIGHT, ~ZERO, GLOSS])}
    | {name: MAPS[name] for name in ("diff", "nor_dx", "ao")},
}


@pytest.mark.parametrize("flags", CASES)
def test_decode_writes_what_an_engine_wants(cli, flags):
    Path("a.txc").write_bytes(texcodec.encode(MAPS, lossless=True))
    assert cli("decode", "a.txc", "-o", "out", *flags.split())[0] == 0
    assert {path.stem for path in Path("out").iterdir()} == set(CASES[flags])
    for name, wanted in CASES[flags].items():
        assert np.abs(load(f"out/{name}.png") - wanted.astype(int)).max() <= 2, name


@pytest.mark.parametrize(
    "text", ["godot", "a=height,shine,0", "a=height,gloss", "a=0,colour", "../a=0"]
)
def test_a_packing_that_cannot_be_is_refused(cli, text):
    Path("a.txc").write_bytes(texcodec.encode(MAPS, lossless=True))
    status, _, (_error,) = cli("decode", "a.txc", "--pack", text)
    assert status == 1
