"""Build the source package, and a wheel for each kind of machine, on any one of them.

python scripts/wheels.py [FOLDER]

The wheels hold a plain C library, so each serves every version of Python.
"""

import os
import subprocess
import sys

from pages import ROOT

# By zig's names, from which the wheels' tags follow.
TARGETS = (
    "x86_64-linux-gnu.2.17",
    "aarch64-linux-gnu.2.17",
    "x86_64-macos.11.0",
    "aarch64-macos.11.0",
    "x86_64-windows-gnu",
)


def build(kind: str, folder: str, **environment: str) -> None:
    command = [sys.executable, "-m", "hatchling", "build", "--target", kind, "--directory", folder]
    subprocess.run(command, cwd=ROOT, env=os.environ | environment, check=True)


if __name__ == "__main__":
    output = os.path.abspath(sys.argv[1] if len(sys.argv) > 1 else "dist")
    build("sdist", output)
    for target in TARGETS:
        build("wheel", output, TEXCODEC_WHEEL=target)
