"""Add golden files that are missing from tests/golden. Existing ones are never rewritten."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

import texcodec

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from samples import GOLDEN, image, material, weave


def cases() -> dict[str, bytes]:
    leaves = image("leaves", 40, 56)
    cut_out = np.dstack([leaves, np.uint8(255) * (np.hypot(*np.indices((40, 56))) < 38)])
    tagged = Image.fromarray(cut_out)
    tagged.info.update(gamma=0.45455, chromaticity=(0.31, 0.33, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06))
    tagged.info["icc_profile"] = b"carried, never interpreted"
    tile = texcodec.decode(texcodec.encode(image("leaves"), quality=0), size=(75, 64))
    return {
        "parameters": texcodec.encode(image("sand", 64, 72), quality=0),
        "lines": texcodec.encode(weave(60, 70), quality=0),
        "columns": texcodec.encode(leaves[:24], quality=0, model="columns", rank=6, method="arma"),
        "columns-detail": texcodec.encode(leaves, quality=40, model="columns", method="arma"),
        "detail": texcodec.encode(image("leaves", 120, 136), quality=45),
        "tiling": texcodec.encode(tile, quality=50),
        "near-lossless": texcodec.encode(material(48)["höhe"], quality=100),
        "masked": texcodec.encode(tagged),
        "material": texcodec.encode(material(48), quality=70),
        "flat": texcodec.encode(np.full((3, 5, 2), 77, np.uint8)),
    }


def main() -> None:
    GOLDEN.mkdir(exist_ok=True)
    for name, data in cases().items():
        if (GOLDEN / f"{name}.txc").exists():
            continue
        named = texcodec.info(data).maps[0].name
        maps = texcodec.decode_material(data).values() if named else [texcodec.decode(data)]
        (GOLDEN / f"{name}.txc").write_bytes(data)
        np.savez_compressed(GOLDEN / f"{name}.npz", pixels=np.dstack(list(maps)))
        print(name, len(data), *texcodec.info(data).sections, sep=", ")


if __name__ == "__main__":
    main()
