"""Find what a model uses each of its images for. An image of any unknown use must be left alone."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError
from ..meaning.contents import Content
from .addresses import MissingFileError
from .document import Json, Model, item
from .textures import EXTENSION, PLAIN_EXTENSIONS, sources_of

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
    for index, use in _references(tree, "", "", {}):
        # Under an unknown name, an index may well be of something else.
        if not isinstance(use, str) or (type(index) is int and 0 <= index < len(textures)):
            by_texture[id(item(textures, index))].append(use)
    by_image: dict[int, list[Slot | str]] = defaultdict(list)
    for texture in textures:
        obstacle = _obstacle(texture)
        for source in sources_of(texture):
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


def slot_in(material: Json, name: str) -> Slot | None:
    """Return what a slot of this material reads. An opaque material reads no opacity."""
    is_opaque = material.get("alphaMode", "OPAQUE") == "OPAQUE"
    return _COLOUR if is_opaque and "opacity" in _SLOTS.get(name, ()) else _SLOTS.get(name)


def _obstacle(texture: Json) -> str:
    """Return what keeps a texture's images from being coded, if anything."""
    named = [name for name, each in texture.get("extensions", {}).items() if "source" in each]
    if EXTENSION in named:
        return "it is coded already"
    if len(sources_of(texture)) > 1:
        return "its texture comes in several forms (--drop-alternatives keeps one, and codes it)"
    others = sorted(set(named) - set(PLAIN_EXTENSIONS))
    return f"it belongs to {others[0]}" if others else ""


def _references(
    node: object, key: str, owner: str, material: Json
) -> Iterator[tuple[object, Slot | str]]:
    """Yield each index that may be a texture's, with its slot or else with why it is unknown.

    `owner` is the extension that the node lies in, or else the top-level list.
    """
    if isinstance(node, list):
        for child in node:
            yield from _references(child, key, owner, material)
    if not isinstance(node, dict):
        return
    if "index" in node:
        is_known = key in _SLOTS and (owner == "materials" or owner.startswith("KHR_materials_"))
        user = key if owner == "materials" else owner
        slot = slot_in(material, key)
        yield node["index"], slot if slot and is_known else f"{user} uses it in an unknown way"
    if key == "materials":
        material = node
    for name, child in node.items():
        if name != "extras":
            yield from _references(
                child, name, name if key in ("", "extensions") else owner, material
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
