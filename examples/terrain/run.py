"""Make a small terrain from the repository's own pictures, and open it in the browser.

./run python examples/terrain/run.py

It needs npm, to get three.js. Everything goes to build/terrain.
"""

import argparse
import functools
import shutil
import subprocess
import sys
import warnings
import webbrowser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import texcodec

HERE = Path(__file__).resolve().parent
IMAGES = HERE.parent.parent / "images"
FOLDER = HERE.parent.parent / "build" / "terrain"
# Pixels a side, of the map of weights.
SIDE = 256
# The picture of grass is grey, so it gets this colour.
GREEN = (0.62, 0.85, 0.36)


def picture(name: str) -> np.ndarray:
    return np.array(Image.open(IMAGES / f"{name}.png").convert("RGB"))


def height_of(colour: np.ndarray) -> np.ndarray:
    """Return a height map that takes what is light to be high."""
    smooth = ndimage.gaussian_filter(colour.mean(2), 2, mode="wrap")
    return np.uint8(255 * (smooth - smooth.min()) / np.ptp(smooth))


def layers() -> dict[str, dict[str, np.ndarray]]:
    bricks = picture("wall/albedo")
    return {
        "grass": {"albedo": np.uint8(picture("grass") * GREEN)},
        "leaves": {"albedo": picture("leaves")},
        "sand": {"albedo": picture("sand")},
        "path": {"albedo": bricks, "normal": picture("wall/normal"), "height": height_of(bricks)},
    }


def weights() -> np.ndarray:
    """Return a winding path with sand beside it, and drifts of leaves in the grass. It tiles."""
    noise = np.random.default_rng(3).normal(size=(2, SIDE, SIDE))
    smooth = ndimage.gaussian_filter(noise, (0, 4, 4), mode="wrap")
    drifts, fringe = (each / each.std() for each in smooth)
    y, x = np.indices((SIDE, SIDE)) - SIDE / 2
    away = np.abs(x - 9 * np.sin(y * 6 * np.pi / SIDE))
    path = np.clip(1.9 - away / 2.2, 0, 1)
    sand = np.clip(2 - away / 4 + fringe / 2, 0, 1) * (1 - path)
    leaves = np.clip(drifts - 0.2, 0, 1) * (1 - path - sand)
    return np.uint8(np.rint(255 * np.dstack([1 - path - sand - leaves, leaves, sand, path])))


def build() -> None:
    if not (npm := shutil.which("npm")):
        raise SystemExit("npm was not found. It comes with Node.js, and is needed to get three.js.")
    FOLDER.mkdir(parents=True, exist_ok=True)
    for page_file in "index.html", "terrain.js":
        shutil.copy(HERE / page_file, FOLDER)
    # The notes on how each picture was made to tile do not matter here.
    warnings.simplefilter("ignore", texcodec.LookWarning)
    for name, maps in layers().items():
        print(f"Encoding {name}", flush=True)
        (FOLDER / f"{name}.txc").write_bytes(texcodec.encode(maps, endless=True))
    (FOLDER / "weights.txc").write_bytes(texcodec.encode(weights(), role="data", quality=50))
    print("Installing three.js", flush=True)
    subprocess.run(
        [sys.executable, "-m", "texcodec", "npm", "--force", "--quiet"], cwd=FOLDER, check=True
    )
    packages = "three", f"./texcodec-{texcodec.__version__}.tgz"
    flags = "--prefix", ".", "--no-audit", "--no-fund", "--loglevel=error"
    subprocess.run([npm, "install", *flags, *packages], cwd=FOLDER, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--build-only", action="store_true", help="Do not serve it.")
    arguments = parser.parse_args()
    build()
    if not arguments.build_only:
        handler = functools.partial(SimpleHTTPRequestHandler, directory=str(FOLDER))
        with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
            print(address := f"http://127.0.0.1:{server.server_port}/", "(Ctrl-C stops it)")
            webbrowser.open(address)
            server.serve_forever()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
    except subprocess.CalledProcessError as error:
        sys.exit(f"{' '.join(error.cmd)} failed")
