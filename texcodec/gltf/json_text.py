"""Parse a model's JSON, with errors that say what is wrong and where."""

import json
import re
from typing import Any

from ..errors import InputError

# From here on, a double no longer holds every integer.
_MAX_WHOLE = 2**53


def parsed(data: bytes) -> Any:
    encoding = json.detect_encoding(data)
    try:
        # Some writers pad the JSON of a .glb with zeros.
        text = data.decode(encoding).rstrip("\0")
        return json.loads(text, parse_float=_number, parse_constant=lambda w: _refuse(w, text))
    except UnicodeDecodeError as error:
        if not data.lstrip().startswith(b"{"):
            raise InputError("not a glTF model: it is neither JSON nor a .glb file") from None
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"line {line} has the byte 0x{data[error.start]:02X}, which is not UTF-8"
        raise InputError(f"{cause}; save the model as UTF-8") from None
    except json.JSONDecodeError as error:
        raise InputError(f"its JSON does not parse: {_cause(error)}") from None
    except RecursionError:
        raise InputError("its JSON does not parse: it is nested too deeply") from None


def _number(text: str) -> float | int:
    """Parse a number. glTF lets an integer be written as 1.0 or 1e2."""
    value = float(text)
    is_whole = value.is_integer() and abs(value) < _MAX_WHOLE and str(value) != "-0.0"
    return int(value) if is_whole else value


def _refuse(word: str, text: str) -> None:
    found = re.search(rf"[:,\[]\s*({re.escape(word)})", text)
    raise json.JSONDecodeError(f"{word} is no number", text, found.start(1) if found else 0)


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip(", \t\r\n")
    place, cause = error.pos, error.msg[:1].lower() + error.msg[1:].removesuffix(" at")
    if rest[:1] in ("]", "}") and "," in (before[-1:], error.doc[error.pos]):
        place, cause = len(before) - before.endswith(","), "a trailing comma"
    elif rest.startswith(("//", "/*")):
        cause = "a comment"
    elif not rest:
        cause = "it ends early"
    line = error.doc.count("\n", 0, place) + 1
    return f"{cause}, at line {line}, column {place - error.doc.rfind(chr(10), 0, place)}"
