"""Add golden files that are missing from tests/golden/2. Existing ones are never rewritten."""

import json
import sys
from pathlib import Path

import numpy as np

import texcodec
from texcodec.native.decoder import inspect

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import golden_cases
from golden_views import HEADERS, VIEWS, facts_of, view_path
from samples import GOLDEN, stacked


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
    headers = {p.stem: facts_of(inspect(p.read_bytes())[0]) for p in sorted(folder.glob("*.txc"))}
    headers |= json.loads(HEADERS.read_text()) if HEADERS.exists() else {}
    lines = (f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in headers.items())
    HEADERS.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
