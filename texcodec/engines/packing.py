"""Read each part of a material's shading from its maps, and pack parts into new maps."""

import numpy as np

from ..imagefiles import values
from ..imagefiles.raster import Raster, squeezed
from ..imagefiles.resizing import largest_first, resized
from ..meaning.contents import CONTENTS, Content, Meaning
from ..model.filters import BOTH_WRAP
from .arrangement import CHANNEL_WORDS, Arrangement
from .conventions import for_shaders, with_green, with_roughness
from .parts import parts_of

# Without normals, the height map's whole range is this share of the image's width.
_RELIEF = 0.02
# It is less where the mean slope would pass this, since a polished surface's map is stretched too.
_MAX_MEAN_SLOPE = 0.2
# The value of each part that a material lacks, where that is not 0.
_USUAL = {"colour": 1, "height": 0.5, "roughness": 1, "occlusion": 1, "opacity": 1, "1": 1}


class Parts:
    """Give each part of a material's shading, at the size of its largest map or of a tile."""

    def __init__(self, rasters: list[Raster], shape: tuple[int, ...] | None = None) -> None:
        self._maps = {str(place): for_shaders(each) for place, each in enumerate(rasters)}
        self._sources = parts_of({n: values.meaning_of(each) for n, each in self._maps.items()})
        largest = min((each.pixels.shape[:2] for each in rasters), key=largest_first)
        self._shape, self._wraps = shape or largest, BOTH_WRAP if shape else None

    def __contains__(self, part: str) -> bool:
        return part in self._sources

    def of(self, part: str, count: int = 1) -> np.ndarray:
        """Return `count` channels of a part from 0 to 1, or of its usual value."""
        if not (source := self._sources.get(part)):
            return np.full((*self._shape, count), _USUAL.get(part, 0), np.float32)
        found = values.values_of(resized(self._maps[source.stem], self._shape, self._wraps))
        first = found.shape[2] - 1 if source.channel == "a" else "rgb".index(source.channel)
        chosen = found[..., first : first + min(count, values.colour_count(found))]
        return np.broadcast_to(chosen, (*self._shape, count))

    def normals(self) -> np.ndarray:
        """Return unit vectors with green up, from the normal map or else from the height map."""
        if "normal" in self:
            tilts = 2 * self.of("normal", 2) - 1
            vectors = np.dstack([tilts, np.sqrt(np.maximum(1 - (tilts**2).sum(2), 0.01))])
        else:
            down, across = self._slopes()
            vectors = np.dstack([-across, down, np.ones_like(down)])
        return vectors / np.linalg.norm(vectors, axis=2, keepdims=True)

    def _slopes(self) -> np.ndarray:
        heights = np.pad(self.of("height")[..., 0], 1, "wrap" if self._wraps else "edge")
        slopes = np.array(np.gradient(heights))[:, 1:-1, 1:-1] * np.float32(
            _RELIEF * self._shape[1]
        )
        return slopes / max(np.hypot(*slopes).mean() / _MAX_MEAN_SLOPE, 1)

    def packed(self, words: tuple[str, ...], green_points_down: bool = False) -> Raster:
        """Return an 8-bit map whose channels hold what these words name."""
        if words == ("colour", "opacity") and "opacity" not in self:
            words = words[:1]
        planes = np.dstack([self._channels(word, green_points_down) for word in words])
        holds = tuple(_content_of(word) for word in words for _ in range(CHANNEL_WORDS[word]))
        is_down = green_points_down and words[0] == "normal"
        meaning = Meaning(holds, is_srgb=words[0] == "colour", green_points_down=is_down)
        return Raster(squeezed(values.as_codes(planes, np.uint8)), meaning=meaning)

    def _channels(self, word: str, green_points_down: bool) -> np.ndarray:
        if word.startswith("normal"):
            signs = np.array([1, -1 if green_points_down else 1, 1], np.float32)
            return (0.5 + 0.5 * signs * self.normals())[..., : CHANNEL_WORDS[word]]
        return 1 - self.of("roughness") if word == "gloss" else self.of(word, CHANNEL_WORDS[word])


def _content_of(word: str) -> Content:
    return next((content for content in CONTENTS if content == word), "data")


def kept_names(meanings: dict[str, Meaning], arrangement: Arrangement) -> list[str]:
    """Return the maps that hold something that no pack takes, and whose names no pack has."""
    words = {word.removesuffix("-xy") for _, pack in arrangement.packs for word in pack}
    taken = words | ({"gloss", "roughness"} if words & {"gloss", "roughness"} else set())
    needed = {name: set(each.holds) - {"data"} or {"data"} for name, each in meanings.items()}
    return [
        name for name in meanings if needed[name] - taken and name not in dict(arrangement.packs)
    ]


def arranged(rasters: dict[str, Raster], arrangement: Arrangement) -> dict[str, Raster]:
    """Return the maps that are kept, converted as asked, and then the packs."""
    meanings = {name: values.meaning_of(each) for name, each in rasters.items()}
    result = {name: rasters[name] for name in kept_names(meanings, arrangement)}
    is_down = arrangement.green == "down"
    if arrangement.green:
        result = {name: with_green(each, is_down) for name, each in result.items()}
    if arrangement.roughness:
        wanted = _content_of(arrangement.roughness)
        result = {name: with_roughness(each, wanted) for name, each in result.items()}
    parts = Parts(list(rasters.values())) if arrangement.packs else None
    return result | {
        name: parts.packed(words, is_down) for name, words in arrangement.packs if parts
    }
