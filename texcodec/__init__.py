"""Compress and synthesise textures by circulant ARMA covariance extension.

The names in `__all__`, `texcodec.extension` and the command line are public. All else may change.
"""

import importlib
from typing import TYPE_CHECKING

from .errors import (
    CorruptError,
    FitError,
    FormatError,
    InputError,
    LimitError,
    LookWarning,
    NotTxcError,
    TexcodecError,
    TooNewError,
    TruncatedError,
)
from .system.forks import no_fork as _no_fork

if TYPE_CHECKING:
    from .api.describing import Info, MapInfo
    from .api.functions import decode, decode_material, encode, info, inpaint, synthesize
    from .api.pillow_plugin import register_pillow
    from .gltf.convert import CodedModel
    from .gltf.functions import decode_model, encode_model, model_info
    from .gltf.table import ImageInfo, ModelInfo

__version__ = "2.2.0"
__all__ = [
    "CodedModel",
    "CorruptError",
    "FitError",
    "FormatError",
    "ImageInfo",
    "Info",
    "InputError",
    "LimitError",
    "LookWarning",
    "MapInfo",
    "ModelInfo",
    "NotTxcError",
    "TexcodecError",
    "TooNewError",
    "TruncatedError",
    "decode",
    "decode_material",
    "decode_model",
    "encode",
    "encode_model",
    "info",
    "inpaint",
    "model_info",
    "register_pillow",
    "synthesize",
]
# The module of each name, where that is not api.functions.
_HOMES = {
    "CodedModel": "gltf.convert",
    "register_pillow": "api.pillow_plugin",
    **dict.fromkeys(("Info", "MapInfo"), "api.describing"),
    **dict.fromkeys(("ImageInfo", "ModelInfo"), "gltf.table"),
    **dict.fromkeys(("decode_model", "encode_model", "model_info"), "gltf.functions"),
}


def __getattr__(name: str) -> object:
    """Load on first use, so that `texcodec --help` does not wait for NumPy."""

    if name != "extension" and name not in __all__:
        raise AttributeError(f"module 'texcodec' has no attribute {name!r}")
    with _no_fork():
        if name == "extension":
            return importlib.import_module(".extension", __name__)
        home = _HOMES.get(name, "api.functions")
        return getattr(importlib.import_module(f".{home}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
