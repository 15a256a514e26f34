"""Write costly files into a fuzzer's corpus, each with requests of several shapes.

python native/checks/seeds.py FOLDER
"""

import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support import bounds
from support.built import built

# The request for a whole picture, as fuzz.c reads it.
WHOLE = 2


def with_request(data: bytes, view: int, width: int, height: int) -> bytes:
    """Put a request in the checksum's place, from which fuzz.c reads it."""
    return data[:-4] + (view | width - 1 << 2 | height - 1 << 9).to_bytes(4, "big")


def seeds() -> list[bytes]:
    deep = {"levels": 12, "scale": 0, "banks": 8, "links": 1, "lines": 20, "gap": 1}
    samples = [built(**deep, periods=p, line_periods=(64, 64)) for p in [(0, 0), (4, 0), (0, 4)]]
    small_blocks = bytes(1) + random.Random(0).randbytes(3000)
    return [
        *(with_request(data, 0, *size) for data in samples for size in [(1, 1), (96, 1), (1, 96)]),
        with_request(bounds.costliest_picture(1, 1, bytes(50)), WHOLE, 1, 1),
        with_request(bounds.costliest_picture(24, 24, small_blocks), WHOLE, 1, 1),
    ]


if __name__ == "__main__":
    for number, data in enumerate(seeds()):
        Path(sys.argv[1], f"costly-{number}").write_bytes(data)
