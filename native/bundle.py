"""Join a JavaScript module and all that it imports into one file, with no need for Node.

A worker of one file starts after one request, and a page of one file needs no server. This
knows only the forms that web/ uses: `import { a, b } from`, and `export` before a declaration.
"""

import os
import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[\w\s,]*\}) from "(\.[\w./-]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:const|function|class) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)
_ADDRESS = re.compile(r'(?<=new URL\(")\.[\w./]+(?=", import\.meta\.url\))')
_JSDOC = re.compile(r"/\*\*.*?\*/\n?", re.DOTALL)


def bundled(entry: Path, folder: Path, made: dict[Path, str] | None = None) -> str:
    """Return the text of a file in `folder` that does what the module `entry` does.

    `made` has the text of modules that are not to be read from their files.
    """
    names: dict[Path, str] = {}
    parts = [f"// Made by native/bundle.py from {entry.relative_to(folder).as_posix()}.\n"]

    def add(path: Path) -> str:
        if path not in names:
            text = _IMPORT.sub(
                lambda found: f"const {found[1]} = {add((path.parent / found[2]).resolve())};",
                _JSDOC.sub("", (made or {}).get(path) or path.read_text("utf-8")),
            )
            names[path] = f"{path.parent.name}${path.stem}".replace("-", "_")
            parts.append(f"const {names[path]} = {_in_own_scope(text, path, folder)};\n")
        return names[path]

    add(entry.resolve())
    return "".join(parts)


def _in_own_scope(text: str, path: Path, folder: Path) -> str:
    """Return an expression that runs a module's text, and whose value holds its exports."""
    exports = ", ".join(found[2] for found in _EXPORT.finditer(text))
    text = _EXPORT.sub(r"\1", text)
    if other := _OTHER_FORM.search(text):
        raise ValueError(f"{path}: cannot bundle the line {other[0]}")
    text = _ADDRESS.sub(
        lambda found: f"./{Path(os.path.relpath(path.parent / found[0], folder)).as_posix()}", text
    )
    return f"(() => {{\n{text}return {{ {exports} }};\n}})()"
