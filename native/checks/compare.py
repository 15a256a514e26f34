"""Check that a build of dump.c gives the pixels of every golden file that it reads.

python native/checks/compare.py COMMAND...
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

import texcodec

GOLDEN = Path(__file__).resolve().parents[2] / "tests" / "golden" / "2"


def largest_error(command: list[str], path: Path) -> int:
    data, wanted = path.read_bytes(), np.load(path.with_suffix(".npz"))["pixels"].astype(int)
    raw, maps = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout, []
    for item in texcodec.info(data).maps:
        count = wanted[..., 0].size * item.channels
        maps.append(
            np.frombuffer(raw, f"<u{item.depth // 8}", count).reshape(*wanted.shape[:2], -1)
        )
        raw = raw[maps[-1].nbytes :]
    return int(np.abs(np.dstack(maps) - wanted).max())


if __name__ == "__main__":
    files = [p for p in sorted(GOLDEN.glob("*.txc")) if "columns" not in p.name]
    errors = {path.name: largest_error(sys.argv[1:], path) for path in files}
    print(f"{Path(sys.argv[-1]).name}: {len(errors)} files, largest error {max(errors.values())}")
    sys.exit(max(errors.values()) > 1)
