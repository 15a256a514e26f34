"""Puts the compiled core into the wheel, or into the checkout for an editable install.

TEXCODEC_WHEEL, set to one of zig's targets, makes the wheel for another kind of machine.
"""

import os
import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_WEB_PARTS = "package.json", "decoder", "engine", "gpu", "three", "types", "workers"


class NativeBuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build = runpy.run_path(str(Path(self.root, "native", "build.py")))
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            build["refresh_checkout"]()
            return
        target = os.environ.get("TEXCODEC_WHEEL", "").partition(":")[0] or build["host_target"]()
        folder = Path(self._scratch.name)
        wasm, web = build["compile_wasm"](folder), Path(self.root, "web")
        (shader := folder / "glsl.js").write_text(build["shader_module"](), "utf-8")
        (worker := folder / "worker.js").write_text(build["worker_module"](), "utf-8")
        library, pages = (
            build["compile_library"](folder, target),
            build["assemble_pages"](folder, wasm),
        )
        places = {built: built.name for built in (library, *pages)}
        # `texcodec npm` packs these, and `texcodec paper` reads the pictures.
        scripts = (path for path in web.glob("*.js") if path.name not in (shader.name, worker.name))
        shipped = wasm, shader, worker, *scripts, *(web / name for name in _WEB_PARTS)
        places |= {path: f"web/{path.name}" for path in shipped}
        places |= {path: f"images/{path.name}" for path in Path(self.root, "images").glob("*.*")}
        build_data["force_include"] |= {str(path): f"texcodec/{to}" for path, to in places.items()}
        build_data.update(pure_python=False, tag=f"py3-none-{build['wheel_tag'](target)}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
