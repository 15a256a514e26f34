"""Let Pillow open and save .txc files."""

import inspect
from typing import IO

import numpy as np
from PIL import Image, ImageFile

from ..container.frame import MAGIC
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..errors import TexcodecError
from ..imagefiles.raster import to_8_bits
from ..imagefiles.values import for_display, values_of
from ..limits import MAX_PIXELS
from ..options import View
from ..system.forks import no_fork
from .functions import encode

_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


class TxcImageFile(ImageFile.ImageFile):
    format = "TXC"
    format_description = "texcodec texture"

    @no_fork()
    def _open(self) -> None:
        assert self.fp is not None
        try:
            contents = open_file(self.fp.read(), MAX_PIXELS)
        except TexcodecError as error:
            raise OSError(str(error)) from error
        item = contents.maps[0]
        if item.name:
            raise OSError("the file holds a material: use texcodec.decode_material")
        is_deep_grey = (item.channels, item.depth) == (1, 16)
        self._mode = (
            ("F" if item.transfer.is_float else "I;16") if is_deep_grey else _MODES[item.channels]
        )
        self._size = contents.width, contents.height
        self.info.update(contents.colours[0].as_pillow_info())
        self.tile = [ImageFile._Tile("TXC", (0, 0, *self.size), 0, ())]


class TxcDecoder(ImageFile.PyDecoder):
    _pulls_fd = True

    @no_fork()
    def decode(self, buffer: object) -> tuple[int, int]:
        assert self.fd is not None
        try:
            raster = decode_rasters(open_file(self.fd.read(), MAX_PIXELS), View())[""]
        except TexcodecError as error:
            raise OSError(str(error)) from error
        pixels = raster.pixels
        if raster.is_float:
            pixels = values_of(raster) if pixels.ndim == 2 else for_display(raster, np.uint8)
        elif pixels.itemsize == 2:
            # Pillow has no mode for 16-bit colour.
            pixels = pixels.astype("<u2") if pixels.ndim == 2 else to_8_bits(pixels)
        self.set_as_raw(pixels.tobytes())
        return -1, 0


def _save(image: Image.Image, file: IO[bytes], _name: str | bytes) -> None:
    known = inspect.signature(encode).parameters
    file.write(encode(image, **{k: v for k, v in image.encoderinfo.items() if k in known}))


def register_pillow() -> None:
    """Make `Image.open("x.txc")` and `image.save("x.txc", quality=...)` work.

    `save` takes the options of `encode`.
    """
    Image.register_open("TXC", TxcImageFile, lambda prefix: prefix.startswith(MAGIC))
    Image.register_decoder("TXC", TxcDecoder)
    Image.register_save("TXC", _save)
    Image.register_extension("TXC", ".txc")
