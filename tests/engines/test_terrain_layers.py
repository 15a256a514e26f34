"""The packing of a terrain's layers, against the fixture that the web tests read too."""

import json
from pathlib import Path

import numpy as np
import pytest

from texcodec.engines.packing import Parts
from texcodec.engines.terrain import ARRAYS
from texcodec.imagefiles.raster import Raster
from texcodec.meaning.contents import Meaning
from texcodec.meaning.transfer import INTEGERS, Transfer

CASES = json.loads(Path(__file__).with_name("terrain_layers.json").read_text())["cases"]
SHAPE = 64, 64


def raster(holds, value=None, wave=None, green=None, **more):
    if wave:
        phases = np.tensordot(wave[::-1], np.indices(SHAPE), 1) * 2 * np.pi / 64
        pixels = np.rint(32767.5 + 32767.5 * np.sin(phases)).astype(np.uint16)
    else:
        pixels = np.full((*SHAPE, len(value)), value, "u2" if "range" in more else "u1").squeeze()
    meaning = Meaning(tuple(holds), holds[0] == "colour", False, green == "down", "isSpare" in more)
    transfer = Transfer(*more["range"], True) if "range" in more else INTEGERS
    return Raster(pixels, transfer=transfer, meaning=meaning)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_layer_is_packed_as_the_fixture_says(case):
    parts = Parts([raster(**each) for each in case["maps"]], SHAPE)
    for name, words in ARRAYS.items():
        packed = parts.packed(words).pixels
        for texel in case["texels"]:
            np.testing.assert_allclose(packed[texel["y"], texel["x"]], texel[name], atol=1)
