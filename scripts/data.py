"""The measuring data: its pictures, their classes, and the half that settings may be fitted on."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

# About half of each class. The 512 px rock strata and paving show the same surfaces as
# the large ones, so they are on the same side.
FITTING = {
    "large": "asphalt bricks marble paving rock_strata wood",
    "textures": "sand asphalt plaster moss leaf_litter marble wood rock_strata weave parquet "
    "bricks paving",
    "assets": "scifi_1_albedo scifi_4_albedo robot_atlas trailer",
    "ship/textures": " ".join(f"dutch_ship_medium_hull_{n}_1k" for n in ("diff", "nor_gl", "arm")),
}


@dataclass(frozen=True)
class Picture:
    path: Path
    kind: str
    folder: str

    @property
    def is_for_fitting(self) -> bool:
        return self.path.stem in FITTING[self.folder].split()

    def pixels(self) -> np.ndarray:
        return np.array(Image.open(self.path))

    def plain(self) -> np.ndarray:
        """As RGB, or as RGBA if it has any transparency."""
        pixels = np.array(Image.open(self.path).convert("RGBA"))
        return np.ascontiguousarray(pixels[..., :3]) if pixels[..., 3].min() == 255 else pixels

    def middle(self, side: int) -> np.ndarray:
        """At most this many pixels a side, as RGB."""
        pixels = np.array(Image.open(self.path).convert("RGB"))
        top, left = (max(length - side, 0) // 2 for length in pixels.shape[:2])
        return np.ascontiguousarray(pixels[top : top + side, left : left + side])


def pictures(data: Path, folder: str) -> list[Picture]:
    with open(data / "SOURCES.tsv", encoding="utf-8") as file:
        rows = [
            r for r in csv.DictReader(file, delimiter="\t") if r["file"].startswith(f"{folder}/")
        ]
    return [Picture(data / row["file"], row["class"], folder) for row in rows]
