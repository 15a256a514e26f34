"""Break the C decoder in one place after another, and check that a golden file notices each time.

python scripts/break_decoder.py

It works on a copy of native/, and needs `cc`.
"""

import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pages import ROOT

FAULTS = (
    ("tokens.h", "ODD_INDEX_FEEDBACK = 43", "ODD_INDEX_FEEDBACK = 42"),
    ("fields.h", "COUNT_LIMIT = 120", "COUNT_LIMIT = 124"),
    ("contexts.c", ">>= 2 - near;", ">>= 1;"),
    ("tile_reader.c", "exp2f((float)-region_grain)", "1"),
    ("tile_reader.c", "REGION_STEP_UNIT * step", "0 * step"),
    ("tile_reader.c", "rows = (int)least_of(round_up(used, 4)", "rows = (int)least_of(4"),
    ("tile_reader.c", "txc_lap_blocks(tile, ACROSS);", ""),
    ("finish.c", "{2, -2}", "{2, -1}"),
    ("finish.c", "round < filter_rounds(detail)", "round < (filter_rounds(detail) > 0)"),
    ("finish.c", "y + n - guide->reach", "y - n + guide->reach"),
    ("shaping.c", "shaping->links[i].source == step->target", "0"),
    ("shaping.c", "-GAIN_LEVEL_LIMIT, GAIN_LEVEL_LIMIT", "-1, GAIN_LEVEL_LIMIT"),
    ("pixel_model.h", "STEADIEST = 254", "STEADIEST = 126"),
    ("pixel_model.c", "LONGEST_INTERVAL = 512", "LONGEST_INTERVAL = 16"),
    ("image.c", "map->depth == 8 ? 1 : range / 255", "map->depth == 8 ? 1 : range / 256"),
    ("txc.c", "parts->first[m] = first;", "parts->first[m] = 0;"),
)
COMPARE = runpy.run_path(str(ROOT / "native" / "checks" / "compare.py"))


def compile_in(folder: Path, *sources: Path) -> None:
    subprocess.run(["cc", "-O1", "-c", *sources], cwd=folder, check=True)
    subprocess.run(["cc", *folder.glob("*.o"), "-lm", "-o", folder / "dump"], check=True)


def first_to_notice(program: Path) -> str | None:
    for path in COMPARE["readable_files"]():
        try:
            if COMPARE["largest_error"]([str(program)], path) > 1:
                return path.name
        except subprocess.CalledProcessError:
            return path.name
    return None


def main(scratch: Path) -> int:
    decoder = Path(shutil.copytree(ROOT / "native", scratch / "native"), "decoder")
    compile_in(scratch, decoder.parent / "checks" / "dump.c", *decoder.glob("*.c"))
    if name := first_to_notice(scratch / "dump"):
        sys.exit(f"{name} fails before anything is broken")
    missed, stale = 0, list[Path]()
    for name, right, wrong in FAULTS:
        path, text = decoder / name, (decoder / name).read_text()
        if right not in text:
            sys.exit(f"{name} no longer has {right!r}")
        path.write_text(text.replace(right, wrong))
        changed = [path] if path.suffix == ".c" else list(decoder.glob("*.c"))
        compile_in(scratch, *{*changed, *stale})
        noticed, stale = first_to_notice(scratch / "dump"), changed
        print(f"{name}, {right!r}: {noticed or 'NOT NOTICED'}", flush=True)
        missed += not noticed
        path.write_text(text)
    return missed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder)))
