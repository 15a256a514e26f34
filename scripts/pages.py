"""Write the tables of the measuring scripts into the docs."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"


def replace_part(page: Path, name: str, text: str) -> None:
    """Put `text` between the page's `<!-- name -->` and `<!-- end -->`."""
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    result, count = pattern.subn(lambda m: f"{m[1]}{text}\n{m[2]}", page.read_text())
    if count != 1:
        raise SystemExit(f"{page} needs one part named {name}")
    page.write_text(result)
    print(text, end="\n\n", flush=True)
