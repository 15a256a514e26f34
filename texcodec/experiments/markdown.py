"""Write a Markdown table, and describe this machine, for reports of measurements."""

import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from ..system.threads import core_count


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "pyfftw", "pillow", "imagecodecs"))
    return (
        f"{found[1] if found else platform.machine()}, {core_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {packages}"
    )
