"""Lists small edits of the C decoder: at least one for each number, and one for each comparison."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

_TOKEN = re.compile(
    r"""//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|^\#(?!define)[^\n]*|TXC_ASSERT\(.*?\);
    |[A-Za-z_]\w*|->|<<=?|>>=?
    |(?P<whole>0x[\dA-F]+|\d+)(?![\d.e])|(?P<real>\d+\.?\d*(?:e-?\d+)?)|(?P<comparison>[<>]=?|[=!]=)""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
# Each is made stricter by one, or turned round.
_COMPARISONS = {"<": "+ 1 <", ">": "> 1 +", "<=": "<", ">=": ">", "==": "!=", "!=": "=="}
_NAMED = re.compile(r"\b[A-Z][A-Z_\d]+ = [^,;]*$")
# A real number is edited by this factor.
_REAL_FACTOR = 1.125


@dataclass(frozen=True)
class Edit:
    """One change to one line.

    `label` shows the edit in its line, so that it outlasts changes elsewhere in the file.
    """

    file: str
    start: int
    end: int
    new: str
    label: str

    def applied(self, text: str) -> str:
        return text[: self.start] + self.new + text[self.end :]


def edits_of(path: Path) -> Iterator[Edit]:
    text = path.read_text()
    for token in _TOKEN.finditer(text):
        before = text[text.rfind("\n", 0, token.start()) + 1 : token.start()]
        after = text[token.end() : text.find("\n", token.end())].split(" //")[0]
        for new in _replacements(token, is_named=bool(_NAMED.search(before))):
            label = f"{path.name}: {before.lstrip()}«{token[0]} → {new}»{after}".rstrip()
            yield Edit(path.name, token.start(), token.end(), new, label)


def _replacements(token: re.Match[str], is_named: bool) -> list[str]:
    """Return the edits of one token.

    A named constant may be a limit, so it is moved both ways, by one and by a factor.
    """
    if token["comparison"]:
        return [_COMPARISONS[token[0]]]
    if token["real"]:
        return [f"{float(token[0]) * _REAL_FACTOR:#.6g}"]
    if not token["whole"]:
        return []
    value, spelt = int(token[0], 0), hex if token[0].startswith("0x") else str
    others = [value + 1, value - 1, 2 * value, value // 2] if is_named and value else [value + 1]
    return [spelt(other) for other in dict.fromkeys(others)]


def sources_that_see(edit: Edit, folder: Path) -> list[str]:
    """Return the .c files that use, however indirectly, what an edit of a header changes."""
    if edit.file.endswith(".c"):
        return [edit.file]
    parts = [part for path in folder.glob("*.h") for part in _declarations(path)]
    names = next(p.names for p in parts if p.file == edit.file and edit.start in p.place)
    while more := {name for p in parts if p.words & names for name in p.names} - names:
        names |= more
    return [
        path.name
        for path in folder.glob("*.c")
        if _words(path.read_text()) & names and edit.file in _included(path)
    ]


@functools.cache
def _included(path: Path) -> set[str]:
    names = re.findall(r'#include "(\w+\.h)"', path.read_text())
    return set(names).union(*(_included(path.with_name(name)) for name in names))


@dataclass(frozen=True)
class _Declaration:
    file: str
    place: range
    names: set[str]
    words: set[str]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", re.sub(r"//.*", "", text)))


def _declarations(path: Path) -> Iterator[_Declaration]:
    """Yield the declarations, each of which starts at the margin of formatted code."""
    for found in re.finditer(
        r"(?m)^(?:\w|#define).*(?:\n(?:[ }].*|#(?:pragma|if|el|endif).*|$))*", path.read_text()
    ):
        text = re.sub(r"//.*|__attribute__\(\(.*?\)\)+", "", found[0]).strip()
        if text.startswith(("enum", "typedef enum")):
            names = re.findall(r"[{,]\s*(\w+)", text) + re.findall(r"(\w+);$", text)
        elif text.startswith("typedef"):
            names = re.findall(r"(\w+) *;$", text) + re.findall(r"struct (\w+) {", text)
        else:
            names = re.findall(r"#define (\w+)|(\w+)(?:[(\[;]| = )", text)[:1]
            names = ["".join(pair) for pair in names]
        yield _Declaration(path.name, range(*found.span()), set(names), _words(text))
