"""Puts the compiled core into the wheel, or into the checkout for an editable install."""

import runpy
import sysconfig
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
        library = build["compile_library"](Path(self._scratch.name), build["host_target"]())
        system = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["force_include"][str(library)] = f"texcodec/{library.name}"
        build_data.update(pure_python=False, tag=f"py3-none-{system}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
