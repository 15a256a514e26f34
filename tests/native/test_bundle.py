import json
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

bundled = runpy.run_path(str(Path(__file__).parents[2] / "native" / "bundle.py"))["bundled"]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node")
def test_modules_keep_their_scopes_and_addresses_and_run_once(tmp_path):
    shared = "const own = [];\nexport const log = (x) => own.push(x);\n"
    other = 'import { log } from "./shared.js";\nconst own = log(1);\nexport function where() {\n'
    other += '  return [own, new URL("../x.wasm", import.meta.url).href];\n}\n'
    entry = 'import { where } from "../b/other.js";\nimport { log } from "../b/shared.js";\n'
    entry += "console.log(JSON.stringify([log(2), ...where()]));\n"
    write(tmp_path, {"b/shared.js": shared, "b/other.js": other, "a/entry.js": entry})
    (tmp_path / "one.mjs").write_text(bundled(tmp_path / "a/entry.js", tmp_path))
    found = json.loads(subprocess.check_output(["node", tmp_path / "one.mjs"]))
    assert found == [2, 1, (tmp_path / "x.wasm").as_uri()]


def test_an_unknown_form_is_refused(tmp_path):
    write(tmp_path, {"entry.js": "export default 1;\n"})
    with pytest.raises(ValueError, match="export default"):
        bundled(tmp_path / "entry.js", tmp_path)
