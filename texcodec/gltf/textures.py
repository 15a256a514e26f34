"""Name a texture's image under our extension, or in the ordinary way."""

from collections.abc import Collection, Mapping

from .document import Json

EXTENSION = "TEXCODEC_texture_txc"
# These name an ordinary image, as `source` does.
PLAIN_EXTENSIONS = "EXT_texture_webp", "EXT_texture_avif"
# These name one that only a GPU reads.
_GPU_EXTENSIONS = "KHR_texture_basisu", "MSFT_texture_dds"


def holders_of(texture: Json) -> list[Json]:
    """Return the objects that name a texture's images, with those of its extensions first."""
    return [each for each in (*texture.get("extensions", {}).values(), texture) if "source" in each]


def sources_of(texture: Json) -> list[int]:
    return [each["source"] for each in holders_of(texture)]


def coded_images(tree: Json) -> list[int]:
    extensions = (texture.get("extensions", {}) for texture in tree.get("textures", []))
    return sorted({by_name[EXTENSION]["source"] for by_name in extensions if EXTENSION in by_name})


def mark_coded(tree: Json, images: Collection[int]) -> None:
    for texture in tree.get("textures", []):
        for source in set(sources_of(texture)) & set(images):
            _forget(texture, PLAIN_EXTENSIONS)
            texture.pop("source", None)
            texture.setdefault("extensions", {})[EXTENSION] = {"source": source}
    if images:
        for key in "extensionsUsed", "extensionsRequired":
            tree[key] = list(dict.fromkeys([*tree.get(key, []), EXTENSION]))
        _drop_unused(tree, PLAIN_EXTENSIONS)


def mark_plain(tree: Json, images: Collection[int]) -> None:
    """Name these images, which are now PNG files, in the ordinary way."""
    for texture in tree.get("textures", []):
        for name in EXTENSION, *PLAIN_EXTENSIONS:
            if texture.get("extensions", {}).get(name, {}).get("source") in images:
                texture["source"] = texture["extensions"][name]["source"]
                _forget(texture, [name])
    _drop_unused(tree, [EXTENSION, *PLAIN_EXTENSIONS])


def drop_alternatives(tree: Json) -> None:
    """Leave each texture that has an ordinary image with that one alone."""
    for texture in tree.get("textures", []):
        if "source" in texture:
            _forget(texture, PLAIN_EXTENSIONS + _GPU_EXTENSIONS)
        elif set(PLAIN_EXTENSIONS) & set(texture.get("extensions", {})):
            _forget(texture, _GPU_EXTENSIONS)
    _drop_unused(tree, PLAIN_EXTENSIONS + _GPU_EXTENSIONS)


def redirect(tree: Json, originals: Mapping[int, int]) -> None:
    """Have the textures of each copy of an image name its original."""
    for texture in tree.get("textures", []):
        for holder in holders_of(texture):
            holder["source"] = originals.get(holder["source"], holder["source"])


def _forget(texture: Json, names: Collection[str]) -> None:
    kept = {n: each for n, each in texture.pop("extensions", {}).items() if n not in names}
    texture |= {"extensions": kept} if kept else {}


def _drop_unused(tree: Json, names: Collection[str]) -> None:
    used = {name for texture in tree.get("textures", []) for name in texture.get("extensions", {})}
    for key in {"extensionsUsed", "extensionsRequired"} & set(tree):
        tree[key] = [name for name in tree[key] if name in used or name not in names]
        if not tree[key]:
            del tree[key]
