"""Which images a model's textures use, for what, and under which extension."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from ..meaning.roles import Role
from .document import Json, item

EXTENSION = "TEXCODEC_texture_txc"
# These name an ordinary image, as `source` does.
_PLAIN_EXTENSIONS = "EXT_texture_webp", "EXT_texture_avif"
_SLOT_ROLES: dict[str, Role] = {
    "colortexture": "colour",
    "diffusetexture": "colour",
    "emissivetexture": "emission",
    "normaltexture": "normal",
    "occlusiontexture": "occlusion",
    "metallicroughnesstexture": "packed",
    "roughnesstexture": "roughness",
}


def image_roles(tree: Json) -> dict[int, Role]:
    """The images that may be coded. One that a texture also offers in another form is left."""
    uses: dict[int, set[Role]] = defaultdict(set)
    textures, others = tree.get("textures", []), set()
    for index, role in _slots(tree.get("materials", [])):
        uses[id(item(textures, index))].add(role)
    roles: dict[int, set[Role]] = defaultdict(set)
    for texture in textures:
        named = {n: e["source"] for n, e in texture.get("extensions", {}).items() if "source" in e}
        sources = [*named.values(), *([texture["source"]] if "source" in texture else [])]
        for source in sources:
            item(tree["images"], source)
            roles[source] |= uses[id(texture)]
        if len(sources) > 1 or set(named) - set(_PLAIN_EXTENSIONS):
            others.update(sources)
    return {source: _one_role(found) for source, found in roles.items() if source not in others}


def coded_images(tree: Json) -> list[int]:
    extensions = (texture.get("extensions", {}) for texture in tree.get("textures", []))
    return sorted({by_name[EXTENSION]["source"] for by_name in extensions if EXTENSION in by_name})


def mark_coded(tree: Json, images: Collection[int]) -> None:
    for texture in tree.get("textures", []):
        holders = [texture, *(texture.get("extensions", {}).get(n, {}) for n in _PLAIN_EXTENSIONS)]
        for holder in (holder for holder in holders if holder.get("source") in images):
            kept = {n: e for n, e in texture.get("extensions", {}).items() if e is not holder}
            texture["extensions"] = kept | {EXTENSION: {"source": holder.pop("source")}}
    if images:
        for key in "extensionsUsed", "extensionsRequired":
            tree[key] = list(dict.fromkeys([*tree.get(key, []), EXTENSION]))
        _drop_unused(tree, _PLAIN_EXTENSIONS)


def mark_plain(tree: Json) -> None:
    for texture in tree.get("textures", []):
        if EXTENSION in texture.get("extensions", {}):
            texture["source"] = texture["extensions"].pop(EXTENSION)["source"]
            if not texture["extensions"]:
                del texture["extensions"]
    _drop_unused(tree, [EXTENSION])


def _drop_unused(tree: Json, names: Collection[str]) -> None:
    used = {name for texture in tree.get("textures", []) for name in texture.get("extensions", {})}
    for key in {"extensionsUsed", "extensionsRequired"} & set(tree):
        tree[key] = [name for name in tree[key] if name in used or name not in names]
        if not tree[key]:
            del tree[key]


def _slots(node: object) -> Iterator[tuple[object, Role]]:
    """Each texture's index and role, at any depth, since extensions add slots of their own."""
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    for key, child in children:
        if str(key).endswith("Texture") and isinstance(child, dict) and "index" in child:
            roles = (role for end, role in _SLOT_ROLES.items() if str(key).lower().endswith(end))
            yield child["index"], next(roles, "data")
        elif key != "extras":
            yield from _slots(child)


def _one_role(roles: set[Role]) -> Role:
    if roles <= {"colour", "emission"}:
        return min(roles, default="colour")
    if len(roles) == 1:
        return min(roles)
    return "packed" if roles <= {"packed", "occlusion", "roughness"} else "data"
