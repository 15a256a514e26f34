"""Read what a map is from its file's name, in the words of the usual tools and libraries."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .contents import Content, Green

# Words that mean nothing else, the most trusted first. After the bar come those that may as well
# name the material, as in "rusty_metal": they count only at the end, and if the pixels agree.
_WORDS: dict[Content, str] = {
    "colour": "albedo basecolor basecolour color colour diffuse diff alb alphamasked | col base bc",
    "normal": "normal normals normalmap normalgl normaldx nrm nml nor norm | n",
    "height": "height heightmap displacement disp | bump depth ht dp",
    "roughness": "roughness rgh | rough",
    "gloss": "glossiness smoothness | gloss",
    "metalness": "metalness | metallic metal mtl",
    "occlusion": "occlusion ambientocclusion ao | occ",
    "emission": "emission emissive | emit glow",
    "opacity": "opacity transparency | alpha",
    "data": "specular translucency cavity curvature thickness anisotropy transmission scattering "
    "subsurface sss flowmap splatmap splatalpha weightmap controlmap idmap refl "
    "| spec reflection fuzz sheen translucent position id mask flow ior",
}
# Unreal's habit, which counts only after its T_ or in a material.
_LETTERS: dict[str, Content] = {
    "d": "colour",
    "b": "colour",
    "h": "height",
    "r": "roughness",
    "m": "metalness",
    "e": "emission",
    "s": "data",
}
_PACKED_LETTERS: dict[str, Content] = {
    "o": "occlusion",
    "r": "roughness",
    "m": "metalness",
    "h": "height",
    "g": "gloss",
    "-": "data",
}
# The channels of each packing, in those letters. "maskmap" is Unity's, and the last five Quixel's.
_PACKINGS = {
    "orm": "orm", "arm": "orm", "aorm": "orm", "rma": "rmo", "rmao": "rmo", "rmo": "rmo",
    "mra": "mro", "mrao": "mro", "mro": "mro", "ormh": "ormh", "armh": "ormh", "maskmap": "mo-g",
    "orh": "orh", "ord": "orh", "ordp": "orh", "dpr": "hr-", "ort": "or-",
}  # fmt: skip
_COMPOUNDS = {"basecolor", "basecolour", "ambientocclusion", "directx", "opengl", "maskmap"}
_COMPOUNDS |= {"splatmap", "splatalpha", "weightmap", "controlmap", "flowmap", "alphamasked"}
# Poliigon ends every name with its workflow, after the resolution.
_WORKFLOW = r"(?i)(?<=\dK)_(METALNESS|SPECULAR)$"
# In Unity's terrains, the blue of a mask map is height.
_TERRAIN_WORDS = {"terrain", "terrainlayer"}
_GREENS: dict[str, Green] = {
    "dx": "down",
    "directx": "down",
    "normaldx": "down",
    "gl": "up",
    "opengl": "up",
    "ogl": "up",
    "normalgl": "up",
}
_NOISE = {"k", "x", "px", "bit", "map", "tex", "texture", "lod", "var", "level", "mixed", "raw"}
_NOISE |= {"png", "jpg", "jpeg", "exr", "tga", "tif", "tiff", "srgb", "linear", "packed"}
# In a material, these mark a map as some other layer's, or in some other space.
_QUALIFIERS = {"bent", "world", "object", "detail", "coat", "clearcoat", "sheen", "specular"}
_QUALIFIERS |= {"subsurface", "scattering", "transmission", "translucency", "fuzz", "vertex", "id"}
_PREVIEWS = {"preview", "previews", "thumbnail", "thumbnails", "thumb", "thumbs"}
_SCALARS: tuple[Content, ...] = ("occlusion", "roughness", "gloss", "metalness", "height")


@dataclass(frozen=True)
class NameHint:
    """Hold what a name says. `colours` has one content for all channels, one for each, or none.

    If the name runs several contents together, `alone` is what its last word would mean for a
    image without the channels for that. `stem` is what comes before, and a lower `rank` wins
    among maps of one kind. A name `is_bare` if it has no word that marks it as some special map.
    """

    colours: tuple[Content, ...] = ()
    alpha: Content | None = None
    alone: Content | None = None
    is_sure: bool = False
    green: Green | None = None
    is_unreal: bool = False
    stem: tuple[str, ...] = ()
    rank: tuple[int, int] = (0, 0)
    is_bare: bool = False
    is_suffix: bool = False


@dataclass(frozen=True)
class _Word:
    content: Content
    is_sure: bool
    rank: int


_KNOWN = {
    word: _Word(content, word in words.partition("|")[0].split(), rank)
    for content, words in _WORDS.items()
    for rank, word in enumerate(words.replace("|", "").split())
}


def words_of(name: str) -> list[str]:
    words: list[str] = []
    for token in re.findall(r"[A-Za-z]+", name):
        parts = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", token)
        for word in map(str.lower, [token] if token.lower() in _PACKINGS else parts):
            if words and words[-1] + word in _COMPOUNDS:
                word = words.pop() + word
            words.append(word)
    return words


def is_preview(name: str) -> bool:
    return bool(_PREVIEWS & set(words_of(name)))


def shared_start(lists: Sequence[Sequence[str]]) -> list[str]:
    columns = zip(*lists, strict=False)
    return [same[0] for same in itertools.takewhile(lambda some: len(set(some)) == 1, columns)]


def hints_of(names: Sequence[str]) -> list[NameHint]:
    """Return the hints for one material's maps. The words that all begin with name the material."""
    bare = (re.sub(_WORKFLOW, "", name) for name in names)
    lists = _without_shared_end([[w for w in words_of(name) if w not in _NOISE] for name in bare])
    shared = shared_start(lists) if len(names) > 1 else []
    sure = (n for n, word in enumerate(shared) if word in _KNOWN and _KNOWN[word].is_sure)
    count = next(sure, len(shared))
    return [_hint(words, count, is_material=len(names) > 1) for words in lists]


def _without_shared_end(lists: list[list[str]]) -> list[list[str]]:
    """Return the names' words without those that all end in, if the rest still tell maps apart."""
    count = len(shared_start([words[::-1] for words in lists]))
    shorter = [words[: len(words) - count] for words in lists]
    kinds = {hint.colours for words in shorter if (hint := _by_last_words(words, False))}
    return shorter if len(kinds) > 1 else lists


def hint_of(name: str) -> NameHint:
    return hints_of([name])[0]


def _hint(all_words: list[str], shared: int, is_material: bool) -> NameHint:
    green = next((_GREENS[word] for word in all_words[shared:] if word in _GREENS), None)
    words = [word for word in all_words[shared:] if word in _KNOWN or word not in _GREENS]
    if words[-1:] == ["maskmap"]:
        words = [*(_TERRAIN_WORDS & set(all_words[:shared])), *words]
    is_unreal = all_words[:1] == ["t"]
    takes_letters = is_unreal or shared > 0
    hint = _by_last_words(words, takes_letters) or _by_any_word(words)
    if hint is None:
        return NameHint(green=green, is_bare=not (shared and words), stem=tuple(all_words))
    if is_material and _QUALIFIERS & set(hint.stem) and not hint.alpha:
        hint = NameHint(("data",), is_sure=True)
    return replace(
        hint,
        green=green,
        is_unreal=is_unreal,
        stem=(*all_words[:shared], *hint.stem),
        rank=(len(words), hint.rank[1]),
        is_suffix=takes_letters or (is_material and not hint.stem),
    )


def _by_last_words(words: list[str], takes_letters: bool) -> NameHint | None:
    last, stem = words[-1] if words else "", tuple(words[:-1])
    if last in _PACKINGS:
        red, green, blue, *alpha = (_PACKED_LETTERS[letter] for letter in _PACKINGS[last])
        blue = "height" if last == "maskmap" and _TERRAIN_WORDS & set(stem) else blue
        is_sure = last not in ("arm", "ort", "ord")
        return NameHint((red, green, blue), next(iter(alpha), None), is_sure=is_sure, stem=stem)
    if last in _LETTERS and takes_letters:
        return NameHint((_LETTERS[last],), stem=stem, rank=(0, len(_KNOWN)))
    if last not in _KNOWN:
        return None
    word = _KNOWN[last]
    alone = NameHint((word.content,), is_sure=word.is_sure, stem=stem, rank=(0, word.rank))
    return _run_together(words, alone) or alone


def _run_together(words: list[str], alone: NameHint) -> NameHint | None:
    """Read names such as OcclusionRoughnessMetallic, metallicRoughness and AlbedoSmoothness."""
    *_, first, second, last = [None, None, *(w in _KNOWN and _KNOWN[w].content for w in words)]
    joined = replace(alone, alone=alone.colours[0], stem=tuple(words[:-2]))
    run = tuple(content for content in (first, second, last) if content and content in _SCALARS)
    if len(set(run)) == 3:
        return replace(joined, colours=run, is_sure=True, stem=tuple(words[:-3]))
    if {second, last} == {"metalness", "roughness"}:
        return replace(joined, colours=("data", "roughness", "metalness"))
    if (second, last) == ("roughness", "occlusion"):
        # Poly Haven's rough_ao is a blend of the two, and neither of them.
        return replace(alone, colours=("data",), is_sure=True)
    has_alpha = second in ("colour", "normal") and last in (*_SCALARS, "opacity")
    if second and last and (has_alpha or (second in ("metalness", "data") and last == "gloss")):
        return replace(joined, colours=(second,), alpha=last, is_sure=True)
    return None


def _by_any_word(words: list[str]) -> NameHint | None:
    for place, word in reversed(list(enumerate(words))):
        if word in _KNOWN and _KNOWN[word].is_sure:
            known = _KNOWN[word]
            stem = (*words[:place], *words[place + 1 :])
            return NameHint((known.content,), is_sure=True, stem=stem, rank=(0, known.rank))
    return None
