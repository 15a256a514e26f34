"""Add golden files that are missing from tests/golden/2. Existing ones are never rewritten."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

import texcodec

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from samples import GOLDEN, image, material, stacked, streaks, weave


def cases() -> dict[str, bytes]:
    leaves = image("leaves", 100, 112)
    tagged = Image.fromarray(np.dstack([leaves, np.uint8(255) * (leaves[..., 0] > 110)]))
    tagged.info.update(gamma=0.45455, icc_profile=b"carried, never interpreted")
    return {
        "sample": texcodec.encode(image("sand", 200, 216), quality=0),
        "sample-cut-out": texcodec.encode(tagged, quality=0),
        "sample-lines": texcodec.encode(weave(100, 110), quality=0),
        "sample-material": texcodec.encode(material(96), quality=0),
        "sample-streaks": texcodec.encode(streaks(96, 512), quality=0),
        "flat": texcodec.encode(np.full((3, 5, 2), 77, np.uint8), quality=0),
    }


def main() -> None:
    folder = GOLDEN / "2"
    folder.mkdir(exist_ok=True)
    for name, data in cases().items():
        if not (folder / f"{name}.txc").exists():
            (folder / f"{name}.txc").write_bytes(data)
            np.savez_compressed(folder / f"{name}.npz", pixels=stacked(data).astype(np.uint16))
            print(name, len(data), *texcodec.info(data).sections, sep=", ")


if __name__ == "__main__":
    main()
