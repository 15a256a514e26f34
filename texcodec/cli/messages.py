"""Print the command line's messages. File names are shown, never interpreted."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..batch.tasks import cause_of
from ..errors import InputError, TexcodecError


def say(line: str, to_stderr: bool = False) -> None:
    """Print one line, with control characters escaped."""
    stream = sys.stderr if to_stderr else sys.stdout
    if stream is None:
        return
    text = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)
    text = text.encode(stream.encoding, "backslashreplace").decode(stream.encoding)
    if "tqdm" in sys.modules:
        sys.modules["tqdm"].tqdm.write(text, file=stream)
    else:
        print(text, file=stream)


def complain(line: str) -> None:
    say(f"texcodec: {line}", to_stderr=True)


def say_json(value: object, to_stderr: bool = False) -> None:
    if stream := sys.stderr if to_stderr else sys.stdout:
        print(json.dumps(value, indent=2, allow_nan=False), file=stream)


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put this file's name in front of any error."""
    try:
        yield
    except (TexcodecError, OSError, MemoryError) as error:
        raise InputError(
            f"{'standard input' if str(path) == '-' else path}: {cause_of(error)}"
        ) from None


def form_text(form: str | None, along: str | None) -> str:
    """Return the words that follow "endless" for this form and these axes."""
    words = {
        "patches": "from shuffled patches",
        "lattice": "from shifts along a lattice",
        "courses": "from shuffled courses",
        "layout": "with its layout kept",
    }.get(form or "", "from parameters")
    return f"along {along} only, {words}" if along in ("x", "y") else words
