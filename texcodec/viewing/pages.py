"""Fill in the pages of `texcodec view`, which the build assembles from web/viewer."""

import base64
import json
from collections.abc import Mapping
from pathlib import Path

from ..api.describing import describe
from ..container import format2
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..encoder.encode import encode_stacks
from ..encoder.stacks import stacks_of
from ..goals import Lossless, Quality
from ..options import Options, View

_PACKAGE = Path(__file__).parent.parent


def filled_page(template: str, facts: Mapping[str, object]) -> bytes:
    """Return one of the built pages, with these facts in it as JSON."""
    # With no "<" in it, a name cannot end the script element that holds it.
    text = json.dumps(facts).replace("<", "\\u003c")
    return (_PACKAGE / template).read_text("utf-8").replace("{{file}}", text).encode()


def page_for(data: bytes, name: str, max_pixels: int) -> bytes:
    readable = _for_the_browser(data, max_pixels)
    facts = {"name": name, "size": len(data), "hasGrain": describe(readable).grain > 0}
    return filled_page("viewer.html", facts | {"data": as_base64(readable)})


def as_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _for_the_browser(data: bytes, max_pixels: int) -> bytes:
    """Return a file that the C decoder reads. Format 1 and the column model are coded anew."""
    file = open_file(data, max_pixels)
    if isinstance(file, format2.NativeFile) and not any(part.columns for part in file.parts):
        return data
    rasters = decode_rasters(file, View(max_pixels=max_pixels))
    has_floats = any(raster.is_float for raster in rasters.values())
    options = Options(goal=Quality(100) if has_floats else Lossless(), max_pixels=max_pixels)
    return encode_stacks(stacks_of(rasters, options), options).data
