"""Time texcodec and its peers in one run, and rewrite the speed part of docs/results.md.

python scripts/speed.py DATA [--scaling]

Whole processes are timed from file to file, the quick ones at best of three. It needs Linux,
Node, the packages of web/ and, for one row, `gmic`. If PYTHONDONTWRITEBYTECODE is set, run
`python -m compileall` on the environment and the package first, or every process compiles them.
"""

import bisect
import functools
import gzip
import io
import os
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path
from unittest import mock

import numpy as np
from data import pictures
from pages import DOCS, ROOT, replace_part
from PIL import Image

import texcodec
from texcodec.experiments.equal_quality import geometric_mean
from texcodec.experiments.markdown import machine, table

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
    """Run a command, and return its least seconds and its peak MiB."""
    launch = [sys.executable, "-c", LAUNCHER, *map(str, command)]
    results = [subprocess.check_output(launch).split() for _ in range(repeats)]
    return min(float(seconds) for seconds, _ in results), max(float(peak) for _, peak in results)


def pillow(source, target, repeats=3, **options):
    code = f"from PIL import Image; Image.open({str(source)!r}).save({target!r}, **{options})"
    return run(sys.executable, "-c", code, repeats=repeats)


def row(job, ours, peer="", theirs=None):
    against = (
        (f"{theirs[0]:.2f} s, {theirs[1]:.0f} MiB", f"{ours[0] / theirs[0]:.2f}")
        if theirs
        else ("", "")
    )
    return job, f"{ours[0]:.2f} s, {ours[1]:.0f} MiB", peer, *against


def best(call):
    return min(timeit.repeat(call, number=1, repeat=5))


def best_in_turn(*calls):
    """Time the jobs in turn, so that a change in the machine's speed stays out of their ratio."""
    return np.min([[timeit.timeit(call, number=1) for call in calls] for _ in range(15)], axis=0)


def avif_of_size(source: Path, size: int, target: str) -> None:
    def size_at(quality: int) -> int:
        Image.open(source).save(target, quality=quality, speed=6, subsampling="4:4:4")
        return os.path.getsize(target)

    size_at(bisect.bisect(range(96), size, lo=32, key=size_at))


def lossless_time_ratio(data: Path) -> float:
    def time_ratio(pixels: np.ndarray) -> float:
        ours, theirs = texcodec.encode(pixels, lossless=True), io.BytesIO()
        Image.fromarray(pixels).save(theirs, "WEBP", lossless=True, exact=True)
        return np.divide(
            *best_in_turn(lambda: texcodec.decode(ours), lambda: Image.open(theirs).load())
        )

    some = (pictures(data, "assets") + pictures(data, "textures"))[::3]
    return geometric_mean([time_ratio(picture.plain()) for picture in some])


def against_peers(small: Path, large: Path, structured: Path, material: Path) -> None:
    run(*OURS, "encode", structured, "-o", "s.txc", repeats=1)
    gmic = shutil.which("gmic") and run(
        "gmic", small, "syntexturize", "2048,2048", "cut", "0,255", "-o", "g.png"
    )
    encode = run(*OURS, "encode", large, "-fo", "l.txc")
    data, source = Path("l.txc").read_bytes(), np.array(Image.open(large), float)
    if np.std(texcodec.decode(data) - source) > source.std():
        raise SystemExit("the round trip is wrong, so its times mean nothing")
    avif_of_size(large, len(data), "equal.avif")
    apart = [run(*OURS, "encode", path, "-fo", "x.txc", repeats=1) for path in material.iterdir()]
    rows = [
        row(
            "Fit parameters to 2048 px", run(*OURS, "encode", large, "-fo", "q.txc", "--quality", 0)
        ),
        row(
            "Parameters to a 2048 px PNG",
            run(*OURS, "decode", "q.txc", "-f"),
            "G'MIC syntexturize",
            gmic,
        ),
        row(
            "Encode 2048 px, `--effort 1`",
            run(*OURS, "encode", large, "-fo", "x.txc", "--effort", 1),
            "AVIF speed 6, quality 50",
            pillow(large, "l.avif", speed=6, quality=50),
        ),
        row(
            "Encode 2048 px",
            encode,
            "AVIF speed 4, quality 50",
            pillow(large, "l.avif", repeats=1, speed=4, quality=50),
        ),
        row(
            "Decode that to PNG",
            run(*OURS, "decode", "l.txc", "-f"),
            "AVIF 4:4:4 of equal bytes to PNG",
            pillow("equal.avif", "a.png"),
        ),
        row(
            "Encode a material of five 1024 px maps",
            run(*OURS, "encode", "--material", material, "-fo", "x.txc", repeats=1),
            "Its maps, one by one",
            (sum(seconds for seconds, _ in apart), max(peak for _, peak in apart)),
        ),
        row("Encode 512 px", run(*OURS, "encode", small, "-fo", "x.txc")),
        row("Encode 512 px to a budget", run(*OURS, "encode", small, "-fo", "x.txc", "--bpp", 1)),
        row(
            "Patches to a 2048 px PNG",
            run(*OURS, "decode", "s.txc", "-f", "--size", 2048, repeats=1),
        ),
        row("`info`", run(*OURS, "info", "l.txc")),
        row("`--help`", run(*OURS, "--help")),
    ]
    avif, parameters = Path("equal.avif").read_bytes(), Path("q.txc").read_bytes()
    ours, theirs = best_in_turn(
        lambda: texcodec.decode(data), lambda: Image.open(io.BytesIO(avif)).load()
    )
    window = best(lambda: texcodec.decode(parameters, window=(10**9, -(10**6), 256, 256)))
    replace_part(
        PAGE,
        "speed",
        f"{table(('Job', 'texcodec', 'Peer', 'Peer takes', 'Time ratio'), rows)}\n\n"
        f"In memory, the 2048 px file decodes in {ours:.3f} s, which is {ours / theirs:.2f} times "
        "as long as the AVIF takes.\n"
        f"A 256 px window of parameters takes {1000 * window:.0f} ms.\n"
        f"Lossless files take {lossless_time_ratio(small.parent.parent):.1f} times as long to "
        "decode as lossless WebP, in geometric mean over every third asset and 512 px surface.\n"
        f"Our PNG has {os.path.getsize('l.png') / 1e6:.1f} MB, since it is deflated for speed.\n"
        f"Pictures: {small.name}, {large.name} and {structured.name}.\nMachine: {machine()}.",
    )


NODE_TIMER = """
const [module, ...files] = process.argv.slice(1), { decode } = await import(module);
for (const file of files) {
  const bytes = (await import("node:fs")).readFileSync(file), times = [];
  while (times.length < 4) {
    const start = performance.now();
    await decode(bytes);
    times.push(performance.now() - start);
  }
  console.log(Math.min(...times) / 1000);
}
"""


def web(data: Path) -> None:
    """Time the web decoder on the files that `against_peers` has left in this folder."""
    module, names = ROOT / "web" / "texcodec.js", ("l.txc", "q.txc")
    bundler = module.parent / "node_modules" / ".bin" / "esbuild"
    script = subprocess.check_output([bundler, module, "--bundle", "--format=esm"])
    size = sum(
        len(gzip.compress(part)) for part in (script, module.with_name("txc.wasm").read_bytes())
    )
    command = ["node", "--input-type=module", "-e", NODE_TIMER, module.as_uri(), *names]
    in_node = map(float, subprocess.check_output(command).split())
    with mock.patch.dict(os.environ, TEXCODEC_THREADS="1"):
        native = [best(functools.partial(texcodec.decode, Path(n).read_bytes())) for n in names]
    kinds = "A 2048 px picture", "2048 px from parameters"
    rows = [
        (kind, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}")
        for kind, ours, theirs in zip(kinds, in_node, native, strict=True)
    ]
    replace_part(
        PAGE,
        "web",
        f"{table(('Decoding', 'WebAssembly in Node', 'Native, one thread', 'Ratio'), rows)}\n\n"
        f"The module, bundled but not minified, and its WebAssembly take {size / 1000:.1f} kB "
        "gzipped. Served file by file with its comments, it takes about 6 kB more.",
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
    found = {side: four_jobs(source, side) for side in (32, 512, 1024, 2048, 4096, 8192)}
    rows = []
    for side, jobs in found.items():
        cells = []
        for (seconds, peak), (_, idle), (unit, _) in zip(jobs, found[32], found[2048], strict=True):
            per_pixel = f" ({(peak - idle) * 2**20 / side**2:.0f})" if rows else ""
            cells.append(f"{seconds / unit:.1f} times, {peak:.0f} MiB{per_pixel}")
        rows.append((side, *cells))
    head = "Side", "Encode", "Decode", "Encode parameters", "Decode parameters"
    note = "In brackets: bytes a pixel above the first row, which is the interpreter and libraries."
    replace_part(PAGE, "scaling", f"{table(head, rows)}\n\n{note}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    names = "textures/sand.png", "large/asphalt.jpg", "textures/bricks.png", "rock_material"
    paths = [Path(sys.argv[1], name).resolve() for name in names]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        against_peers(*paths)
        web(paths[-1].parent)
        if "--scaling" in sys.argv:
            scaling(paths[1])
