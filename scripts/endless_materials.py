"""Encode each whole material with --endless, and rewrite that part of the results.

python scripts/endless_materials.py DATA WORK

WORK gets each file.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from data import pictures
from pages import DOCS, replace_part
from planes import fetches

import texcodec
from texcodec.experiments.markdown import table

# The plane is looked at over this many sources a side.
SPAN = 3
# It is halved this many times, as if seen from afar.
LEVEL = 2
# Pixels a side, of the materials whose times are compared.
TIMED_SIDE = 1024


@dataclass(frozen=True)
class Result:
    name: str
    info: texcodec.Info
    correlation: float
    fetches: float
    slowness: float

    @property
    def rate(self) -> float:
        """Return kilobytes for a million pixels."""
        return 1000 * self.info.size / (self.info.width * self.info.height)


def seconds_to_encode(folder: Path, output: Path, *flags: str) -> float:
    command = sys.executable, "-m", "texcodec", "encode", "--material", folder, "-o", output
    start = time.perf_counter()
    done = subprocess.run([*command, "--force", "--json", *flags], check=True, capture_output=True)
    (record,) = json.loads(done.stdout)["files"]
    if "reason" in record:
        print(f"{folder.name}: {record['reason']}", flush=True)
    return time.perf_counter() - start


def correlation(data: bytes) -> float:
    """Return the base colour's mean correlation at a shift of one source along endless axes."""
    info = texcodec.info(data)
    size = SPAN * info.width, SPAN * info.height
    maps = texcodec.decode_material(data, endless=True, size=size, level=LEVEL)
    name = next(item.name for item in info.maps if item.role == "colour")
    plane, found = np.atleast_3d(maps[name])[..., :3].mean(2), []
    for axis in {"x": (1,), "y": (0,)}.get(info.along or "", (0, 1)):
        lines, shift = np.moveaxis(plane, axis, 0), plane.shape[axis] // SPAN
        found.append(np.corrcoef(lines[shift:].ravel(), lines[:-shift].ravel())[0, 1])
    return float(np.mean(found))


def measured(folder: Path, work: Path) -> Result:
    output = work / f"{folder.name}.txc"
    plain = seconds_to_encode(folder, output)
    slowness = seconds_to_encode(folder, output, "--endless") / plain
    data = output.read_bytes()
    return Result(folder.name, texcodec.info(data), correlation(data), fetches(data), slowness)


def row(result: Result) -> list[object]:
    info = result.info
    form = f"{info.form}{'' if info.along == 'both' else f', along {info.along}'}"
    return [
        f"{result.name}, {info.width}x{info.height}",
        len(info.maps),
        form + ", one level synthesised" * bool(info.drawn_levels),
        f"{info.size / 1000:.1f}",
        f"{result.correlation:.2f}",
        f"{result.fetches:.2f}",
        f"{result.slowness:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    found = [measured(each.path, arguments.work) for each in pictures(arguments.data, "materials")]
    head = "Material", "Maps", "Form", "kB", "Correlation", "Fetches", "Time"
    rate = np.median([each.rate for each in found if each.info.detail])
    slowest = max(each.slowness for each in found if each.info.width == TIMED_SIDE)
    replace_part(
        DOCS / "results.md",
        "endless materials",
        f"{table(head, map(row, found))}\n\n"
        f"Those with a picture take a median of {rate:.0f} kB a megapixel. The median correlation "
        f"is {np.median([each.correlation for each in found]):.2f}.\n"
        f"At {TIMED_SIDE} px, `--endless` takes at most {slowest:.1f} times a plain encode.",
    )


if __name__ == "__main__":
    main()
