"""Check that a build of dump.c gives the pixels of every golden file that it reads.

python native/checks/compare.py COMMAND...
"""

import subprocess
import sys
from pathlib import Path

import numpy as np

import texcodec

GOLDEN = Path(__file__).resolve().parents[2] / "tests" / "golden" / "2"


def readable_files() -> list[Path]:
    return [path for path in sorted(GOLDEN.glob("*.txc")) if "columns" not in path.name]


def largest_error(command: list[str], path: Path) -> int:
    data, wanted = path.read_bytes(), np.load(path.with_suffix(".npz"))["pixels"].astype(int)
    raw, errors = subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout, []
    for item in texcodec.info(data).maps:
        count = item.width * item.height * item.channels
        own = np.frombuffer(raw, f"<u{item.depth // 8}", count).reshape(item.height, item.width, -1)
        # The golden pixels repeat those of smaller maps.
        down, across = len(wanted) // item.height, wanted.shape[1] // item.width
        errors.append(np.abs(own - wanted[::down, ::across, : item.channels]).max())
        raw, wanted = raw[own.nbytes :], wanted[..., item.channels :]
    return int(max(errors))


if __name__ == "__main__":
    errors = {path.name: largest_error(sys.argv[1:], path) for path in readable_files()}
    print(f"{Path(sys.argv[-1]).name}: {len(errors)} files, largest error {max(errors.values())}")
    sys.exit(max(errors.values()) > 1)
