"""Lists the suffixes of image files, without the slow imports of their readers."""

from ..errors import InputError

_WRITTEN = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tga": "TGA",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".webp": "WEBP",
    ".dds": "DDS",
    ".exr": "EXR",
}
MODEL_SUFFIXES = ".gltf", ".glb"
# What a folder is searched for. HDR files are included so that they are reported, not passed over.
IMAGE_SUFFIXES = frozenset([*_WRITTEN, ".jfif", ".avif", ".gif", ".qoi", ".hdr", ".heic", ".heif"])
# Images that cannot be read. Those in a folder are named, but do not make the command fail.
UNREAD_SUFFIXES = frozenset([
    ".psd", ".psb", ".xcf", ".kra", ".svg", ".jxl", ".jp2", ".jxr", ".ktx", ".ktx2", ".basis",
    ".astc", ".pvr", ".ppm", ".pgm", ".pbm", ".pfm", ".pcx", ".ico", ".dng", ".cr2", ".cr3", ".nef",
    ".arw", ".raf", ".orf", ".rw2", ".raw", ".r16", ".tx",
])  # fmt: skip
GPU_ONLY_SUFFIX = ".ktx2"
OUTPUT_SUFFIXES = IMAGE_SUFFIXES | {GPU_ONLY_SUFFIX}


def output_format(suffix: str) -> str:
    if suffix.lower() == GPU_ONLY_SUFFIX:
        raise InputError("only decode writes .ktx2")
    if suffix.lower() not in _WRITTEN:
        raise InputError(
            f"cannot write {suffix or 'a file without a suffix'}; use one of {' '.join(_WRITTEN)}"
        )
    return _WRITTEN[suffix.lower()]
