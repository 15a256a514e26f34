"""Find what the extensions of a model may name, above all those that we do not know."""

import re
from collections.abc import Iterator

from .addresses import is_embedded, is_remote, readable
from .document import MESHOPT, Json

# These name buffers and images only in ways that we follow, as do all that start KHR_materials_.
_KNOWN = {
    *MESHOPT,
    *("EXT_mesh_gpu_instancing", "KHR_draco_mesh_compression", "KHR_mesh_quantization"),
    *("EXT_texture_avif", "EXT_texture_webp", "KHR_texture_basisu", "MSFT_texture_dds"),
    *("KHR_animation_pointer", "KHR_lights_punctual", "KHR_texture_transform"),
    *("KHR_node_visibility", "KHR_xmp", "KHR_xmp_json_ld", "TEXCODEC_texture_txc"),
}


def unknown_extensions(tree: Json) -> list[str]:
    return sorted({extension for extension, _, _ in _unknown_values(tree)})


def named_buffers(tree: Json) -> set[int]:
    """Return the buffers that unknown extensions seem to name."""
    count = len(tree.get("buffers", []))
    return {
        value
        for _, key, value in _unknown_values(tree)
        if re.search("(?i)buffer(?!view)", key) and type(value) is int and 0 <= value < count
    }


def named_files(tree: Json) -> list[str]:
    """Return the relative addresses in unknown extensions."""
    found = (
        v for _, key, v in _unknown_values(tree) if re.search("(?i)ur[il]s?$|path$|file$", key)
    )
    local = (v for v in found if isinstance(v, str) and not (is_embedded(v) or is_remote(v)))
    return list(dict.fromkeys(map(readable, local)))


def _unknown_values(
    node: object, key: str = "", inside: str = ""
) -> Iterator[tuple[str, str, object]]:
    """Yield the extension, the key and the value of everything within an unknown extension."""
    if inside:
        yield inside, key, node
    if isinstance(node, list):
        for child in node:
            yield from _unknown_values(child, key, inside)
    for name, child in node.items() if isinstance(node, dict) else ():
        is_unknown = key == "extensions" and not (
            name in _KNOWN or name.startswith("KHR_materials_")
        )
        if name != "extras":
            yield from _unknown_values(child, name, inside or name * is_unknown)
