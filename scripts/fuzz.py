"""Feed the decoder hostile files with valid checksums: python scripts/fuzz.py MINUTES [FIRST_SEED].

A finding is an unexpected exception or warning, a decode of over 5 s, or an allocation past 1 GiB.
Each is printed with the golden file and the seed that make it again. Needs Linux.
This covers the readers written in Python; native/checks/run fuzzes the C decoder.
"""

import itertools
import resource
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.mutations import decodes_when_mutated
from support.samples import GOLDEN

SIZES = None, None, None, (1, 1), (33, 20)


def too_slow(_signal: int, _frame: object) -> None:
    raise TimeoutError("the decode took over 5 s")


def main(minutes: float, first_seed: int) -> int:
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    signal.signal(signal.SIGALRM, too_slow)
    warnings.simplefilter("error")
    files = [
        (path.relative_to(GOLDEN), path.read_bytes()) for path in sorted(GOLDEN.rglob("*.txc"))
    ]
    outcomes, end = Counter(), time.monotonic() + 60 * minutes
    for seed, (name, data) in enumerate(itertools.cycle(files), first_seed):
        if time.monotonic() > end:
            break
        signal.alarm(5)
        try:
            size = SIZES[seed // len(files) % len(SIZES)]
            outcomes["decoded" if decodes_when_mutated(data, seed, size) else "refused"] += 1
        except Exception:
            outcomes["findings"] += 1
            print(f"{name}, seed {seed}\n{traceback.format_exc(-2)}", flush=True)
        signal.alarm(0)
    print(dict(outcomes))
    return int(outcomes["findings"] > 0)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0))
