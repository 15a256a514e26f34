"""Digests the code that a measurement runs, so that its results are not used for other code."""

import functools
import hashlib
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_LIBRARIES = (
    "numpy scipy pyfftw pillow imagecodecs scikit-image alktx2 imageio-ffmpeg torch ssimulacra2"
)


@functools.cache
def code_fingerprint(plugins: tuple[str, ...]) -> str:
    """Return a digest of our sources, the compiled core, the libraries' versions and
    the plugins.
    """
    modules = (sys.modules.get(plugin.partition(":")[0]) for plugin in plugins if ":" in plugin)
    files = [*sorted(PACKAGE.rglob("*.py")), *sorted(PACKAGE.glob("libtxc.*"))]
    files += [Path(name) for module in modules if (name := getattr(module, "__file__", None))]
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, files)))
    for library in _LIBRARIES.split():
        with suppress(metadata.PackageNotFoundError):
            digest.update(f"{library} {metadata.version(library)}".encode())
    return digest.hexdigest()
