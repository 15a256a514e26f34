"""Measure the way to video memory, and rewrite those parts of docs/results.md.

python scripts/screen.py DATA WORK [wait] [blocks]

WORK keeps Basis's files. It needs the `peers` extra, and what the web tests need.
"""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np
import texture2ddecoder
from data import Source, pictures
from pages import DOCS, ROOT, replace_part

import texcodec
from texcodec.experiments.markdown import table
from texcodec.imagefiles.raster import as_rgba
from texcodec.native.blocks import quick_blocks
from texcodec.peers.formats import FORMATS

PAGE = DOCS / "results.md"
# The speed of the line over which the files are fetched.
BITS_PER_SECOND = 20e6
# Decibels. Nobody sees a loss above this, so it is not counted.
MAX_PSNR = 42
# The side of the crop of a surface, in pixels.
SIDE = 512


def psnr(source: np.ndarray, other: np.ndarray) -> float:
    error = np.mean((source.astype(np.float32) - other[..., : source.shape[2]]) ** 2)
    return float(10 * np.log10(255**2 / (error + 1e-9)))


def role_of(picture: Source) -> str:
    name = picture.path.stem
    return "normal" if "nor" in name else "packed" if "_arm" in name else "colour"


def write_sets(ship: list[Source], work: Path) -> None:
    for folder in "etc1s", "default", "preview", "equal":
        (work / folder).mkdir(parents=True, exist_ok=True)
    for picture in ship:
        source, role, name = picture.plain(), role_of(picture), picture.path.stem
        theirs = work / "etc1s" / f"{name}.ktx2"
        if not theirs.exists():
            is_colour = role == "colour"
            settings = {
                "codec": "etc1s",
                "mipmaps": True,
                "srgb": is_colour,
                "linear": not is_colour,
            }
            theirs.write_bytes(FORMATS["BASIS"].encode(source, 99, settings))
        goal = psnr(source, FORMATS["BASIS"].decode(theirs.read_bytes(), source.shape))
        sets = {
            "default": {},
            "preview": {"preview": True},
            "equal": {"psnr": goal, "tune": "psnr"},
        }
        for folder, options in sets.items():
            data = texcodec.encode(source, role=role, **options)
            (work / folder / f"{name}.txc").write_bytes(data)


def wait(data: Path, work: Path) -> None:
    write_sets(pictures(data, "ship/textures"), work)
    sets = {
        "etc1s": "Basis ETC1S, quality 100",
        "default": "texcodec, default quality",
        "preview": "texcodec, default quality with `--preview`",
        "equal": "texcodec, at ETC1S's PSNR",
    }
    command = ["node", ROOT / "web/tests/support/wait.js", str(BITS_PER_SECOND), work, *sets]
    found = json.loads(subprocess.check_output(command))
    rows = [
        (
            label,
            f"{sum(path.stat().st_size for path in (work / name).iterdir()):,}",
            f"{each['memory'] / 1e6:.1f} MB",
            *(f"{each[k]:.2f} s ({each[k] / found[0]['sharp']:.2f})" for k in ("shown", "sharp")),
        )
        for (name, label), each in zip(sets.items(), found, strict=True)
    ]
    head = "Maps", "Bytes", "Video memory", "All show something", "All are sharp"
    replace_part(PAGE, "wait", table(head, rows))


def through_blocks(pixels: np.ndarray, name: str) -> np.ndarray:
    decode = getattr(texture2ddecoder, f"decode_{name.replace('eac-rg11', 'eacrg')}")
    sides = (4, 4) if name == "astc" else ()
    bgra = decode(quick_blocks(as_rgba(pixels), name), *pixels.shape[1::-1], *sides)
    return np.frombuffer(bgra, np.uint8).reshape(*pixels.shape[:2], 4)[..., [2, 1, 0, 3]]


def mean_angle(source: np.ndarray, other: np.ndarray, has_z: bool) -> float:
    first, second = (each[..., :3] / 127.5 - 1 for each in (source, other))
    if not has_z:
        second[..., 2] = np.sqrt(np.maximum(1 - (second[..., :2] ** 2).sum(2), 0))
    angles = np.arctan2(np.linalg.norm(np.cross(first, second), axis=2), (first * second).sum(2))
    return float(np.degrees(angles.mean()))


def losses(picture: Source) -> list[float]:
    """Return what the block encoders lose: in degrees for a normal map, and otherwise
    in decibels.
    """
    is_surface = picture.folder in ("textures", "large")
    source = picture.middle(SIDE) if is_surface else picture.plain()
    source = source[..., :3] if role_of(picture) == "normal" else source
    decoded = texcodec.decode(texcodec.encode(source, role=role_of(picture)))
    if role_of(picture) == "normal":
        before = mean_angle(source, decoded, True)
        return [
            mean_angle(source, through_blocks(decoded, name), False) - before
            for name in ("bc5", "eac-rg11")
        ]
    both = decoded, through_blocks(decoded, "bc7"), through_blocks(decoded, "astc")
    before, *after = (min(psnr(source, each), MAX_PSNR) for each in both)
    return [before - each for each in after]


def blocks(data: Path, _work: Path) -> None:
    small, large, assets, ship = (
        [picture for picture in pictures(data, folder) if not picture.is_for_fitting]
        for folder in ("textures", "large", "assets", "ship/textures")
    )
    groups = {
        "Surfaces, in BC7 and ASTC": (small + large, "dB"),
        "Assets, in BC7 and ASTC": ([p for p in assets + ship if role_of(p) != "normal"], "dB"),
        "Normal maps, in BC5 and EAC": ([p for p in assets + ship if role_of(p) == "normal"], "°"),
    }
    rows = []
    for label, (group, unit) in groups.items():
        columns = np.array([losses(picture) for picture in group]).T
        rows.append(
            [label, len(group), *(f"{c.mean():.2f} {unit} ({c.max():.2f})" for c in columns)]
        )
    replace_part(PAGE, "blocks", table(("Scoring half", "Count", "Desktop", "Phone"), rows))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("parts", nargs="*", default=["wait", "blocks"])
    arguments = parser.parse_args()
    for part in arguments.parts:
        {"wait": wait, "blocks": blocks}[part](arguments.data, arguments.work.resolve())
