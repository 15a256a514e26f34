"""Name a texture's image under our extension, or in the ordinary way."""

from collections.abc import Collection

from .document import Json

EXTENSION = "TEXCODEC_texture_txc"
# These name an ordinary image, as `source` does.
PLAIN_EXTENSIONS = "EXT_texture_webp", "EXT_texture_avif"


def coded_images(tree: Json) -> list[int]:
    extensions = (texture.get("extensions", {}) for texture in tree.get("textures", []))
    return sorted({by_name[EXTENSION]["source"] for by_name in extensions if EXTENSION in by_name})


def mark_coded(tree: Json, images: Collection[int]) -> None:
    for texture in tree.get("textures", []):
        holders = [texture, *(texture.get("extensions", {}).get(n, {}) for n in PLAIN_EXTENSIONS)]
        for holder in (holder for holder in holders if holder.get("source") in images):
            kept = {n: e for n, e in texture.get("extensions", {}).items() if e is not holder}
            texture["extensions"] = kept | {EXTENSION: {"source": holder.pop("source")}}
    if images:
        for key in "extensionsUsed", "extensionsRequired":
            tree[key] = list(dict.fromkeys([*tree.get(key, []), EXTENSION]))
        _drop_unused(tree, PLAIN_EXTENSIONS)


def mark_plain(tree: Json, images: Collection[int]) -> None:
    for texture in tree.get("textures", []):
        if texture.get("extensions", {}).get(EXTENSION, {}).get("source") in images:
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
