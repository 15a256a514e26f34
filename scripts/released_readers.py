"""Give each kind of file to each released reader, and rewrite the table of docs/upgrading.md.

python scripts/released_readers.py

It builds each release from the git history, and needs a C compiler. Release 1 also needs the
package `constriction`.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from pages import DOCS, ROOT, replace_part
from PIL import Image

import texcodec
from texcodec.experiments.markdown import table

# The commit of each release.
RELEASES = {"1": "3d43bcb", "2.0": "91f8f0e", "2.1": "75a87b9"}
GOLDEN = ROOT / "tests" / "golden"
# The program that a release's Python runs. It prints where it was loaded from.
DECODE = """
import sys, texcodec
print(texcodec.__file__)
data = sys.stdin.buffer.read()
(texcodec.decode_material if texcodec.info(data).maps[0].name else texcodec.decode)(data)
"""


def files() -> dict[str, bytes]:
    """Return one file of each kind, from today's encoder if it writes that kind."""
    sand, wall = (
        np.array(Image.open(ROOT / "images" / name)) for name in ("sand.png", "wall/albedo.png")
    )
    return {
        "Format 1": (GOLDEN / "detail.txc").read_bytes(),
        "The column model": texcodec.encode(sand, quality=0, model="columns"),
        "Parameters": texcodec.encode(sand, quality=0),
        "A picture at the default quality": texcodec.encode(wall),
        "A picture with `--tune psnr`": texcodec.encode(wall, tune="psnr", bpp=0.3),
        "A picture under about 0.7 bits a pixel": texcodec.encode(wall, bpp=0.1),
        "A lossless picture": texcodec.encode(wall, lossless=True),
        "The same with lists of values": (GOLDEN / "2" / "exact-lists.txc").read_bytes(),
        "An endless picture": texcodec.encode(wall, endless=True),
        "A picture with a preview": texcodec.encode(wall, preview=True),
    }


def build(commit: str, folder: Path) -> None:
    """Unpack a release into `folder`, and build its library and its C example if it has them."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    if (folder / "native").exists():
        subprocess.run([sys.executable, "native/build.py"], cwd=folder, check=True)
        sources = [folder / "native/examples/to_pam.c", *folder.glob("native/decoder/*.c")]
        subprocess.run(["cc", "-O1", *sources, "-lm", "-o", folder / "to_pam"], check=True)


def python_opens(folder: Path, data: bytes) -> bool:
    """Tell whether the Python package in `folder` decodes the file."""
    command = [sys.executable, "-c", DECODE]
    run = subprocess.run(command, cwd=folder, input=data, capture_output=True, check=False)
    if str(folder).encode() not in run.stdout or b"ModuleNotFoundError" in run.stderr:
        raise SystemExit(f"The release in {folder} does not run:\n{run.stderr.decode()}")
    return run.returncode == 0


def c_opens(folder: Path, data: bytes) -> bool:
    """Tell whether the C decoder in `folder` decodes the file."""
    (folder / "file.txc").write_bytes(data)
    command = [folder / "to_pam", folder / "file.txc"]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def main() -> None:
    kinds, columns = files(), {}
    with tempfile.TemporaryDirectory() as scratch:
        for release, commit in RELEASES.items():
            folder = Path(scratch) / release
            build(commit, folder)
            columns[f"Python {release}"] = [python_opens(folder, data) for data in kinds.values()]
            if (folder / "to_pam").exists():
                columns[f"C {release}"] = [c_opens(folder, data) for data in kinds.values()]
    rows = [
        [kind, *("Yes" if opens else "No" for opens in row)]
        for kind, *row in zip(kinds, *columns.values(), strict=True)
    ]
    replace_part(DOCS / "upgrading.md", "readers", table(["File", *columns], rows))


if __name__ == "__main__":
    main()
