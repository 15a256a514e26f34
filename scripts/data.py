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
}


@dataclass(frozen=True)
class Picture:
    path: Path
    kind: str

    @property
    def is_for_fitting(self) -> bool:
        return self.path.stem in FITTING[self.path.parent.name].split()

    def pixels(self) -> np.ndarray:
        return np.array(Image.open(self.path))


def pictures(data: Path, folder: str) -> list[Picture]:
    with open(data / "SOURCES.tsv", encoding="utf-8") as file:
        rows = [
            r for r in csv.DictReader(file, delimiter="\t") if r["file"].startswith(f"{folder}/")
        ]
    return [Picture(data / row["file"], row["class"]) for row in rows]
