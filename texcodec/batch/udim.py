"""Tell the tiles of a UDIM set apart, each of which is a material of its own."""

import re
from collections import defaultdict
from collections.abc import Iterable

# A UDIM number from 1001 to 1999, or Mudbox's u1_v1, as a word of its own.
_TILE = r"(?i)(?:^|(?<=[._ -]))(1(?!000)\d{3}|u\d+_v\d+)(?=$|[._ -])"


def _split(stem: str) -> tuple[str, str]:
    """Return the name without its last tile, and that tile, which is empty if there is none."""
    *_, last = None, *re.finditer(_TILE, stem)
    return (stem[: last.start()] + stem[last.end() :], last[1]) if last else (stem, "")


def tile_of(stem: str) -> str:
    """Return the tile in a file's name, or an empty text."""
    return _split(stem)[1]


def tiles_among(stems: Iterable[str]) -> list[str]:
    """Return all the tiles, if any one map comes in several. A lone number may be a resolution."""
    by_map: dict[str, set[str]] = defaultdict(set)
    for name, tile in map(_split, stems):
        by_map[name] |= {tile} - {""}
    is_set = any(len(tiles) > 1 for tiles in by_map.values())
    return sorted(set().union(*by_map.values())) if is_set else []
