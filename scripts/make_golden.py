"""Add golden files that are missing from tests/golden/2. Existing ones are never rewritten."""

import sys
from pathlib import Path
from unittest import mock

import numpy as np
from PIL import Image

import texcodec
from texcodec.coding import layers_fit, tiles
from texcodec.coding.style import Lapping
from texcodec.native.encoder import encode_tile

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from samples import GOLDEN, image, material, stacked, streaks, weave

# As in native/encoder/partition.h.
PLAIN_LEAF, LAPPED_LEAF, HALVES_HEIGHT, HALVES_WIDTH = range(4)


def plateaus(colour: np.ndarray) -> np.ndarray:
    """Premultiplied, with a soft edge and a flat patch."""
    alpha = np.clip(400 - 8 * np.hypot(*np.indices(colour.shape[:2])) + colour[..., 0] / 9, 0, 255)
    pixels = np.dstack([colour * alpha[..., None] / 255, alpha]).astype(np.uint8)
    pixels[:16, :16] = 10, 200, 90, 255
    return pixels


def half_sharp(grey: np.ndarray) -> np.ndarray:
    blocks = grey[::8, ::8].repeat(8, 0).repeat(8, 1) + np.arange(96, dtype=np.uint8) % 8
    return np.where(np.arange(96) < 48, blocks, grey)


def ladder(halving: int, leaf: list[int]) -> list[int]:
    """A tree that cuts a side of 256 into 128, 64 and so on, down to 4 and 4."""
    return [halving, *leaf] * 6 + leaf


def every_shape(grey: np.ndarray) -> bytes:
    """No search would choose all 49 shapes of block in one tile, so the tree is given."""
    across = ladder(HALVES_WIDTH, [LAPPED_LEAF])
    roots = (
        [LAPPED_LEAF],
        across,
        ladder(HALVES_HEIGHT, [PLAIN_LEAF]),
        ladder(HALVES_HEIGHT, across),
    )
    tree = bytes(choice for root in roots for choice in root)

    with (
        mock.patch.object(tiles, "encode_tile", lambda *known: encode_tile(*known[:4], tree)),
        mock.patch.object(layers_fit, "choose_lapping", return_value=Lapping(16, varies=True)),
    ):
        return texcodec.encode(grey, psnr=27, tune="psnr", effort=1)


def cases() -> dict[str, bytes]:
    leaves = image("leaves", 100, 112)
    tagged = Image.fromarray(np.dstack([leaves, np.uint8(255) * (leaves[..., 0] > 110)]))
    tagged.info.update(gamma=0.45455, icc_profile=b"carried, never interpreted")
    tile = texcodec.decode(texcodec.encode(image("leaves"), quality=0), size=(75, 64))
    cut_out = np.dstack([leaves, np.uint8(255) * (np.hypot(*np.indices(leaves.shape[:2])) < 90)])
    return {
        "picture": texcodec.encode(leaves, quality=50),
        "picture-tiling": texcodec.encode(tile, quality=50),
        "picture-tiles": texcodec.encode(streaks(24, 1100), quality=50),
        "picture-weave": texcodec.encode(weave(260, 280), max_bytes=700, tune="psnr"),
        "picture-cut-out": texcodec.encode(cut_out[50:, 50:]),
        "picture-material": texcodec.encode(material(48), quality=70),
        "picture-sizes": texcodec.encode(
            {"albedo": leaves[:32, :48], "roughness": leaves[:16, :24, 0], "ao": leaves[:4, :6, 1]}
        ),
        "picture-floats": texcodec.encode(
            leaves[:24, :24, 0] / np.float32(7) - 5, role="height", quality=40
        ),
        "picture-shapes": every_shape(np.tile(image("leaves", 64, 64)[..., 1] // 2, (8, 8))),
        "picture-deep": texcodec.encode(material(40)["höhe"], psnr=66, tune="psnr"),
        "picture-plateaus": texcodec.encode(plateaus(leaves[:48, :56]), quality=30),
        "picture-palette": texcodec.encode(
            np.tile(leaves[:20, :24] // 64 * 60, (2, 2, 1)), lossless=True
        ),
        "picture-lossless": texcodec.encode(material(40), lossless=True),
        "picture-half-sharp": texcodec.encode(
            half_sharp(leaves[:96, :96, 1]), psnr=36, tune="psnr", effort=9
        ),
        "picture-columns": texcodec.encode(leaves[:40, :56], quality=40, model="columns"),
        "columns": texcodec.encode(leaves[:24, :56], quality=0, model="columns", rank=6),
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
