"""Redraw the pictures of the README and of the guides, from images/."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from pages import DOCS, ROOT
from PIL import Image, ImageDraw, ImageFont

import texcodec

# Pixels between two pictures.
GAP = 6
# The height of a caption, in pixels.
CAPTION = 20


def image(name: str) -> np.ndarray:
    return np.array(Image.open(ROOT / "images" / f"{name}.png"))


def sheet(name: str, rows: list[list[tuple[str, np.ndarray]]]) -> None:
    heights = [max(len(pixels) for _, pixels in row) + CAPTION + GAP for row in rows]
    width = max(sum(pixels.shape[1] + GAP for _, pixels in row) for row in rows)
    page = Image.new("RGB", (width - GAP, sum(heights) - GAP), "white")
    draw, top = ImageDraw.Draw(page), 0
    for row, height in zip(rows, heights, strict=True):
        left = 0
        for caption, pixels in row:
            draw.text((left, top + 2), caption, "black", ImageFont.load_default(14))
            page.paste(Image.fromarray(pixels), (left, top + CAPTION))
            left += pixels.shape[1] + GAP
        top += height
    if name.endswith(".png"):
        page.save(DOCS / "figures" / name, optimize=True)
    else:
        page.save(DOCS / "figures" / name, quality=92, subsampling=0)


def along_the_scale(source: np.ndarray) -> list[tuple[str, np.ndarray]]:
    steps = {
        "parameters": {"quality": 0},
        "a budget": {"max_bytes": 3000},
        "the default": {},
        "lossless": {"lossless": True},
    }
    files = {label: texcodec.encode(source, **options) for label, options in steps.items()}
    return [
        (f"{label}, {len(data):,} bytes", texcodec.decode(data)) for label, data in files.items()
    ]


def sampled(label: str, source: np.ndarray) -> list[tuple[str, np.ndarray]]:
    data = texcodec.encode(source, quality=0)
    return [
        (label, source),
        (f"from {len(data):,} bytes", texcodec.decode(data, size=(640, len(source)))),
    ]


def basket() -> np.ndarray:
    """Return a generated fabric, since images/ has no photograph of one."""
    y, x = np.indices((192, 256)) * np.pi / 9.3
    over = np.floor(y / np.pi) % 2 == np.floor(x / np.pi) % 2
    relief = np.where(over, np.abs(np.sin(y)), np.abs(np.sin(x))) ** 0.6
    relief += np.random.default_rng(0).normal(0, 0.07, relief.shape)
    return np.clip(
        30 + relief[..., None] * np.where(over[..., None], (190, 150, 90), (70, 110, 150)), 0, 255
    ).astype(np.uint8)


def screenshot(name: str, page: Path, ready: str, *keys: str) -> None:
    """Save a picture of a page. It needs Chromium, and web/'s packages."""
    with tempfile.TemporaryDirectory() as scratch:
        script, output = ROOT / "web/tests/support/screenshot.js", Path(scratch, "page.png")
        subprocess.run(["node", script, page, output, ready, *keys], check=True)
        Image.open(output).convert("RGB").save(DOCS / "figures" / name, quality=88, subsampling=0)


def pages() -> None:
    subprocess.run([sys.executable, ROOT / "examples/terrain/run.py", "--build-only"], check=True)
    screenshot("ground.jpg", ROOT / "build/terrain/index.html", "body[data-rendered]")
    page = ROOT / "build" / "view.html"
    subprocess.run(["texcodec", "view", "images/leaves.png", "-qfo", page], cwd=ROOT, check=True)
    screenshot("view.jpg", page, "body[data-decoded]", "Tab", "+", "+", "+", "+")


def main() -> None:
    (DOCS / "figures").mkdir(exist_ok=True)
    sand, wall, leaves = image("sand"), image("wall/albedo"), image("leaves")
    sheet("scale.png", [along_the_scale(leaves)])
    pages()
    sheet("parameters.jpg", [sampled("sand", sand), sampled("a drawn weave", basket())])
    canvas = texcodec.decode(texcodec.encode(wall), size=(640, 384))
    sheet("patches.jpg", [[("source", wall), ("decode --size 640x384", canvas)]])
    photo = leaves[:170, :200]
    tiles = [
        np.tile(pixels, (2, 2, 1)) for pixels in (photo, texcodec.synthesize(photo, tile=True))
    ]
    sheet("tile.jpg", [list(zip(("a crop, tiled", "after --tile"), tiles, strict=True))])
    data = texcodec.encode({"albedo": wall, "normal": image("wall/normal")})
    sheet("material.jpg", [list(texcodec.decode_material(data, size=(448, 288), seed=1).items())])

    hole = np.hypot(*(np.indices(wall.shape[:2]) - 128)) < 44
    damaged = np.where(hole[..., None], np.uint8(255), wall)
    steps = ("a hole", damaged), ("filled", texcodec.inpaint(damaged, hole)), ("the original", wall)
    sheet("inpaint.jpg", [list(steps)])


if __name__ == "__main__":
    main()
