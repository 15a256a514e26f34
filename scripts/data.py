"""Finds the measuring data: its pictures, their classes, and the half that settings are
fitted on.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pages import DOCS
from PIL import Image


@dataclass(frozen=True)
class Source:
    path: Path
    kind: str
    folder: str
    is_for_fitting: bool

    def pixels(self) -> np.ndarray:
        return np.array(Image.open(self.path))

    def plain(self) -> np.ndarray:
        """Return the picture as RGB, or as RGBA if it has any transparency."""
        pixels = np.array(Image.open(self.path).convert("RGBA"))
        return np.ascontiguousarray(pixels[..., :3]) if pixels[..., 3].min() == 255 else pixels

    def middle(self, side: int) -> np.ndarray:
        """Return the middle of the picture as RGB, with at most this many pixels a side."""

        return middle_of(np.array(Image.open(self.path).convert("RGB")), side)


def middle_of(pixels: np.ndarray, side: int) -> np.ndarray:
    top, left = (max(length - side, 0) // 2 for length in pixels.shape[:2])
    return np.ascontiguousarray(pixels[top : top + side, left : left + side])


def pictures(data: Path, folder: str) -> list[Source]:
    """Return the pictures of docs/data.md in this folder of `data`, and name any that
    are missing.
    """
    lines = (DOCS / "data.md").read_text("utf-8").splitlines()
    rows = (line.split(" | ") for line in lines if line.startswith(f"| {folder}/"))
    listed = [
        Source(data / name[2:], kind, folder, half == "fitting") for name, kind, half, *_ in rows
    ]
    for picture in (picture for picture in listed if not picture.path.exists()):
        print(f"{picture.path} is missing, so it is left out", file=sys.stderr)
    return [picture for picture in listed if picture.path.exists()]
