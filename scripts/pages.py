"""Writes Markdown tables into the docs, and describes this machine, for the measuring scripts."""

import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from texcodec.system.threads import core_count

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def replace_part(page: Path, name: str, text: str) -> None:
    """Put `text` between the page's `<!-- name -->` and `<!-- end -->`."""
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    result, count = pattern.subn(lambda m: f"{m[1]}{text}\n{m[2]}", page.read_text())
    if count != 1:
        raise SystemExit(f"{page} needs one part named {name}")
    page.write_text(result)
    print(text, end="\n\n", flush=True)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{p} {version(p)}" for p in ("numpy", "pyfftw", "pillow", "imagecodecs"))
    return (
        f"{found[1] if found else platform.machine()}, {core_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {packages}"
    )
