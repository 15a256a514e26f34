"""Add golden files that are missing from tests/golden/2. Existing ones are never rewritten."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

import texcodec
from texcodec.native.decoder import inspect, read_meanings

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import golden_cases
from support.golden_views import HEADERS, MEANINGS, VIEWS, facts_of, view_path
from support.samples import GOLDEN, stacked


def main() -> None:
    folder = GOLDEN / "2"
    for name, make in golden_cases.CASES.items():
        if not (folder / f"{name}.txc").exists():
            (folder / f"{name}.txc").write_bytes(data := make())
            np.savez_compressed(folder / f"{name}.npz", pixels=stacked(data).astype(np.uint16))
            print(name, len(data), *texcodec.info(data).sections, sep=", ")
    for name, options in VIEWS:
        if not (path := view_path(name, options)).exists():
            path.parent.mkdir(exist_ok=True)
            pixels = stacked((folder / f"{name}.txc").read_bytes(), **options)
            np.savez_compressed(path, pixels=pixels.astype(np.uint16))
    files = {path.stem: path.read_bytes() for path in sorted(folder.glob("*.txc"))}
    headers = {name: inspect(data)[0] for name, data in files.items()}
    add_to(HEADERS, {name: facts_of(header) for name, header in headers.items()})
    add_to(MEANINGS, {n: list(map(str, read_meanings(files[n], h))) for n, h in headers.items()})


def add_to(path: Path, entries: dict[str, Any]) -> None:
    entries |= json.loads(path.read_text()) if path.exists() else {}
    lines = (f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
