"""Time texcodec and its peers in one run, and rewrite the speed part of docs/results.md.

python scripts/speed.py SMALL.png LARGE.jpg STRUCTURED.png [--scaling]

Give a 512 px texture, a 2048 px one, and a 512 px one of bricks or stones. Whole processes are
timed from file to file, best of three. Needs Linux; the G'MIC row needs `gmic`.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
from pages import DOCS, machine, replace_part, table
from PIL import Image

import texcodec

PAGE = DOCS / "results.md"
OURS = sys.executable, "-m", "texcodec"
# A child inherits its parent's peak memory, so a small process starts and measures it.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def run(*command, repeats=3):
    """Least seconds, and peak MiB."""
    launch = [sys.executable, "-c", LAUNCHER, *map(str, command)]
    results = [subprocess.check_output(launch).split() for _ in range(repeats)]
    return min(float(seconds) for seconds, _ in results), max(float(peak) for _, peak in results)


def pillow(source, target, **options):
    code = f"from PIL import Image; Image.open({str(source)!r}).save({target!r}, **{options})"
    return run(sys.executable, "-c", code)


def row(job, ours, peer="", theirs=None):
    against = (
        (f"{theirs[0]:.2f} s, {theirs[1]:.0f} MiB", f"{ours[0] / theirs[0]:.2f}")
        if theirs
        else ("", "")
    )
    return job, f"{ours[0]:.2f} s, {ours[1]:.0f} MiB", peer, *against


def against_peers(small: Path, large: Path, structured: Path) -> None:
    run(*OURS, "encode", small, "-o", "p.txc", "--quality", 0, repeats=1)
    run(*OURS, "encode", structured, "-o", "s.txc", repeats=1)
    gmic = shutil.which("gmic") and run(
        "gmic", small, "syntexturize", "2048,2048", "cut", "0,255", "-o", "g.png"
    )
    encode = run(*OURS, "encode", large, "-fo", "l.txc")
    data, source = Path("l.txc").read_bytes(), np.array(Image.open(large), float)
    if np.std(texcodec.decode(data) - source) > source.std():
        raise SystemExit("the round trip is wrong, so its times mean nothing")
    rows = [
        row(
            "Parameters to a 2048 px PNG",
            run(*OURS, "decode", "p.txc", "-f", "--size", 2048),
            "G'MIC syntexturize",
            gmic,
        ),
        row(
            "Encode 2048 px",
            encode,
            "AVIF speed 6, quality 50",
            pillow(large, "l.avif", speed=6, quality=50),
        ),
        row(
            "Encode 2048 px",
            encode,
            "AVIF speed 4, quality 50",
            pillow(large, "l.avif", speed=4, quality=50),
        ),
        row(
            "Decode that to PNG",
            run(*OURS, "decode", "l.txc", "-f"),
            "AVIF to PNG",
            pillow("l.avif", "a.png"),
        ),
        row("Encode 512 px", run(*OURS, "encode", small, "-fo", "x.txc")),
        row("Encode 512 px to a budget", run(*OURS, "encode", small, "-fo", "x.txc", "--bpp", 1)),
        row("Patches to a 2048 px PNG", run(*OURS, "decode", "s.txc", "-f", "--size", 2048)),
        row("`info`", run(*OURS, "info", "l.txc")),
        row("`--help`", run(*OURS, "--help")),
    ]
    avif = Path("l.avif").read_bytes()
    ours, theirs = (
        min(timeit.repeat(call, number=1, repeat=3))
        for call in (lambda: texcodec.decode(data), lambda: Image.open(io.BytesIO(avif)).load())
    )
    replace_part(
        PAGE,
        "speed",
        f"{table(('Job', 'texcodec', 'Peer', 'Peer takes', 'Time ratio'), rows)}\n\n"
        f"In memory, the 2048 px file decodes in {ours:.2f} s and the AVIF in {theirs:.2f} s.\n"
        f"Our PNG has {os.path.getsize('l.png') / 1e6:.1f} MB, since it is deflated for speed.\n"
        f"Pictures: {small.name}, {large.name} and {structured.name}.\nMachine: {machine()}.",
    )


def four_jobs(source: np.ndarray, side: int) -> list[tuple[float, float]]:
    count = -(-side // min(source.shape[:2]))
    picture = Image.fromarray(np.tile(source, (count, count, 1))[:side, :side])
    picture.save("in.png", compress_level=1)
    jobs = (
        ("encode", "in.png", "-f"),
        ("decode", "in.txc", "-fo", "out.png"),
        ("encode", "in.png", "-fo", "p.txc", "--quality", 0),
        ("decode", "p.txc", "-fo", "out.png"),
    )
    return [run(*OURS, *job, repeats=1) for job in jobs]


def scaling(large: Path) -> None:
    source = np.array(Image.open(large))
    idle = four_jobs(source, 32)
    rows = [(32, *(f"{seconds:.1f} s, {peak:.0f} MiB" for seconds, peak in idle))]
    for side in 512, 1024, 2048, 4096, 8192:
        cells = [
            f"{seconds:.1f} s, {peak:.0f} MiB ({(peak - least) * 2**20 / side**2:.0f})"
            for (seconds, peak), (_, least) in zip(four_jobs(source, side), idle, strict=True)
        ]
        rows.append((side, *cells))
    head = "Side", "Encode", "Decode", "Encode parameters", "Decode parameters"
    note = "In brackets: bytes a pixel above the first row, which is the interpreter and libraries."
    replace_part(PAGE, "scaling", f"{table(head, rows)}\n\n{note}")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    paths = [Path(argument).resolve() for argument in sys.argv[1:4]]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        against_peers(*paths)
        if "--scaling" in sys.argv:
            scaling(paths[1])
