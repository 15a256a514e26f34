"""Find what a model uses each of its images for. An image of any unknown use must be left alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError
from ..meaning.contents import Content
from .addresses import MissingFileError
from .document import Json, Model, item
from .textures import EXTENSION, PLAIN_EXTENSIONS

# What the red, green, blue and alpha of a slot hold. None is a channel that the slot ignores.
Slot = tuple[Content | None, Content | None, Content | None, Content | None]
UNUSED = "no material uses it"
_COLOUR: Slot = ("colour", "colour", "colour", None)
_RED: Slot = ("data", None, None, None)
_GREEN: Slot = (None, "data", None, None)
_ALPHA: Slot = (None, None, None, "data")
_NORMAL: Slot = ("normal", "normal", "normal", None)
# Those of the core, and of the KHR_materials extensions.
_SLOTS: dict[str, Slot] = {
    "baseColorTexture": ("colour", "colour", "colour", "opacity"),
    "diffuseTexture": ("colour", "colour", "colour", "opacity"),
    "emissiveTexture": ("emission", "emission", "emission", None),
    "normalTexture": _NORMAL,
    "clearcoatNormalTexture": _NORMAL,
    "occlusionTexture": ("occlusion", None, None, None),
    "metallicRoughnessTexture": (None, "roughness", "metalness", None),
    "clearcoatRoughnessTexture": (None, "roughness", None, None),
    "sheenRoughnessTexture": (None, None, None, "roughness"),
    "specularGlossinessTexture": ("colour", "colour", "colour", "gloss"),
    "sheenColorTexture": _COLOUR,
    "specularColorTexture": _COLOUR,
    "diffuseTransmissionColorTexture": _COLOUR,
    "anisotropyTexture": ("data", "data", "data", None),
    "clearcoatTexture": _RED,
    "transmissionTexture": _RED,
    "iridescenceTexture": _RED,
    "thicknessTexture": _GREEN,
    "iridescenceThicknessTexture": _GREEN,
    "specularTexture": _ALPHA,
    "diffuseTransmissionTexture": _ALPHA,
}


@dataclass(frozen=True)
class Uses:
    """Say what the channels of each image to code hold, and why others are `left`.

    An image whose alpha nothing reads has three channels.
    """

    holds: dict[int, tuple[Content, ...]]
    left: dict[int, str]


def image_uses(tree: Json) -> Uses:
    textures, images = tree.get("textures", []), tree.get("images", [])
    by_texture: dict[int, list[Slot | str]] = defaultdict(list)
    for index, use in _references(tree, "", "", True):
        # Under an unknown name, an index may well be of something else.
        if not isinstance(use, str) or (type(index) is int and 0 <= index < len(textures)):
            by_texture[id(item(textures, index))].append(use)
    by_image: dict[int, list[Slot | str]] = defaultdict(list)
    for texture in textures:
        sources, obstacle = _sources(texture)
        for source in sources:
            item(images, source)
            by_image[source] += [obstacle] if obstacle else by_texture[id(texture)]
    uses = Uses({}, {})
    for index in range(len(images)):
        found = by_image[index] or [UNUSED]
        if reason := next((use for use in found if isinstance(use, str)), None):
            uses.left[index] = reason
        else:
            uses.holds[index] = _merged([use for use in found if not isinstance(use, str)])
    return uses


def check_needed_images(model: Model) -> None:
    """Refuse a model that may need an image which could not be read."""
    left = image_uses(model.tree).left
    for index, error in model.unread.items():
        if left.get(index) != UNUSED:
            hint = "; --skip-missing goes on without it" * isinstance(error, MissingFileError)
            raise InputError(f"{error}{hint}")


def _sources(texture: Json) -> tuple[list[int], str]:
    """Return a texture's images, and what keeps them from being coded, if anything."""
    named = {n: e["source"] for n, e in texture.get("extensions", {}).items() if "source" in e}
    sources = [*named.values(), *([texture["source"]] if "source" in texture else [])]
    if EXTENSION in named:
        return sources, "it is coded already"
    if len(sources) > 1:
        return sources, "its texture comes in several forms"
    others = sorted(set(named) - set(PLAIN_EXTENSIONS))
    return sources, f"it belongs to {others[0]}" if others else ""


def _references(
    node: object, key: str, owner: str, is_opaque: bool
) -> Iterator[tuple[object, Slot | str]]:
    """Yield each index that may be a texture's, with its slot or else with why it is unknown.

    `owner` is the extension that the node lies in, or else the top-level list.
    """
    if isinstance(node, list):
        for child in node:
            yield from _references(child, key, owner, is_opaque)
    if not isinstance(node, dict):
        return
    if "index" in node:
        is_known = key in _SLOTS and (owner == "materials" or owner.startswith("KHR_materials_"))
        user = key if owner == "materials" else owner
        slot = _COLOUR if is_opaque and "opacity" in _SLOTS.get(key, ()) else _SLOTS.get(key)
        yield node["index"], slot if slot and is_known else f"{user} uses it in an unknown way"
    if key == "materials":
        is_opaque = node.get("alphaMode", "OPAQUE") == "OPAQUE"
    for name, child in node.items():
        if name != "extras":
            yield from _references(
                child, name, name if key in ("", "extensions") else owner, is_opaque
            )


def _merged(slots: list[Slot]) -> tuple[Content, ...]:
    """Return an image's contents.

    A channel that slots read differently is data, as are then all.
    """
    channels = [{content for content in column if content} for column in zip(*slots, strict=True)]
    light = set().union(*channels[:3])
    if light and light <= {"colour", "emission"}:
        channels[:3] = [{min(light)}] * 3
    elif len(light) > 1 and light & {"colour", "emission", "normal"}:
        channels[:3] = [{"data"}] * 3
    read = channels if channels[3] else channels[:3]
    return tuple(min(found) if len(found) == 1 else "data" for found in read)
