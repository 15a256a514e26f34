"""Puts the compiled core into the wheel, or into the checkout for an editable install.

TEXCODEC_WHEEL, set to one of zig's targets, makes the wheel for another kind of machine.
"""

import os
import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeBuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build = runpy.run_path(str(Path(self.root, "native", "build.py")))
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            build["refresh_checkout"]()
            return
        target = os.environ.get("TEXCODEC_WHEEL", "").partition(":")[0] or build["host_target"]()
        folder = Path(self._scratch.name)
        for built in (
            build["compile_library"](folder, target),
            build["assemble_viewer"](folder, build["compile_wasm"](folder)),
        ):
            build_data["force_include"][str(built)] = f"texcodec/{built.name}"
        build_data.update(pure_python=False, tag=f"py3-none-{build['wheel_tag'](target)}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
