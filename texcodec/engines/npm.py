"""Pack the JavaScript package as npm does, with no need for Node."""

import gzip
import io
import json
import tarfile
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel has the package's files inside it, and a checkout beside it.
_WEB = next(filter(Path.is_dir, [_PACKAGE / "web"]), _PACKAGE.parent / "web")
# These parts of package.json serve only the work on the package itself.
_FOR_DEVELOPMENT = "scripts", "devDependencies", "prettier"


def npm_package() -> tuple[str, bytes]:
    """Return the name and the bytes of the file that `npm install` takes."""
    manifest = json.loads((_WEB / "package.json").read_text("utf-8"))
    kept = {key: value for key, value in manifest.items() if key not in _FOR_DEVELOPMENT}
    files = {path.relative_to(_WEB).as_posix(): path.read_bytes() for path in _shipped(manifest)}
    files["package.json"] = json.dumps(kept, indent=2).encode()
    with tarfile.open(fileobj=(output := io.BytesIO()), mode="w") as archive:
        for name, data in sorted(files.items()):
            member = tarfile.TarInfo(f"package/{name}")
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    name = f"{manifest['name']}-{manifest['version']}.tgz"
    return name, gzip.compress(output.getvalue(), mtime=0)


def _shipped(manifest: dict) -> set[Path]:
    """Return the files that the manifest lists. A pattern that starts with "!" takes some away."""
    files: set[Path] = set()
    for pattern in manifest["files"]:
        matches = _WEB.glob(pattern.lstrip("!"))
        found = {path for each in matches for path in (each, *each.rglob("*")) if path.is_file()}
        files = files - found if pattern.startswith("!") else files | found
    return files
