"""Time the costliest valid files on one thread, beside ordinary ones.

python scripts/worst_cost.py
"""

import os
import random
import sys
import time
from pathlib import Path

os.environ["TEXCODEC_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support import bounds
from support.samples import GOLDEN, image, stacked

import texcodec

# The side of the timed pictures, in pixels.
SIDE = 512


def seconds(data: bytes, size: tuple[int, int] | None = None) -> float:
    start = time.process_time()
    stacked(data, size=size)
    return time.process_time() - start


def main() -> None:
    sample = (GOLDEN / "2" / "sample.txc").read_bytes()
    seconds(sample)  # The first call loads the library.
    files = {"ordinary parameters": [sample]}
    files["costliest parameters"] = [
        bounds.costliest_parameters(p) for p in [(0, 0), (4, 0), (0, 4)]
    ]
    for name, some in files.items():
        times = {
            size: max(seconds(data, size) for data in some)
            for size in [(1, 1), (4096, 1), (1, 4096), (SIDE, SIDE)]
        }
        print(name, *(f"{w}x{h}: {t:.3f} s" for (w, h), t in times.items()), sep="; ")
    picture = texcodec.encode(texcodec.decode(texcodec.encode(image("sand"), quality=0), size=SIDE))
    print(f"ordinary picture; {SIDE}x{SIDE}: {seconds(picture):.3f} s")
    # Zeros give the largest blocks with every coefficient, and noise small ones with large values.
    streams = bytes(1 << 16), bytes(1) + random.Random(0).randbytes(1 << 20)
    for side in 1, SIDE:
        worst = max(seconds(bounds.costliest_picture(side, side, stream)) for stream in streams)
        print(f"costliest picture; {side}x{side}: {worst:.3f} s")


if __name__ == "__main__":
    main()
