"""Call the C decoder. The structures and numbers here repeat those of txc.h."""

import ctypes
from typing import Any

import numpy as np

from .. import errors, limits
from ..meaning.contents import CONTENTS, Meaning
from .host import call_with_host
from .library import address, call

# Bytes of UTF-8 in a map's name.
_MAX_NAME = 200
# Frequencies along each axis of the spectrum that `model_spectrum` returns.
_SPECTRUM_SIDE = 256
# The values of txc_view.
_TILE = 0
_WINDOW = 1
_ENDLESS = 2
# Samples that the endless plane may read after a map's last.
_READ_BEYOND = 8
# Texels in a row of the endless table's texture.
_TABLE_WIDTH = 256
# Some values of txc_status.
_CORRUPT = 3
_OVER_LIMIT = 6
_NO_MEMORY = 7
_ERRORS: dict[int, type[Exception]] = {
    1: errors.NotTxcError,
    2: errors.TruncatedError,
    _CORRUPT: errors.CorruptError,
    4: errors.TooNewError,
    5: errors.CorruptError,
    _OVER_LIMIT: errors.LimitError,
    _NO_MEMORY: MemoryError,
    8: errors.InputError,
}


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class MapHeader(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char * (_MAX_NAME + 1)),
        *_fields(ctypes.c_uint32, "width height channels depth role is_premultiplied is_float"),
        *_fields(ctypes.c_float, "low high"),
    )


class Header(ctypes.Structure):
    _fields_ = (
        *_fields(ctypes.c_uint32, "width height is_picture tiles_across tiles_down map_count"),
        ("maps", MapHeader * limits.MAX_CHANNELS),
    )


class MapMeaning(ctypes.Structure):
    _fields_ = (
        ("holds", ctypes.c_uint32 * 4),
        *_fields(ctypes.c_uint32, "is_srgb is_premultiplied green_points_down is_spare"),
    )

    @classmethod
    def from_meaning(cls, meaning: Meaning) -> "MapMeaning":
        flags = (
            meaning.is_srgb,
            meaning.is_premultiplied,
            meaning.green_points_down,
            meaning.is_spare,
        )
        return cls(tuple(map(CONTENTS.index, meaning.holds)), *flags)

    def of(self, channels: int) -> Meaning:
        """Return the meaning of a map with this many channels.

        A later version's content counts as data.
        """
        holds = (CONTENTS[n * (n < len(CONTENTS))] for n in self.holds[:channels])
        flags = self.is_srgb, self.is_premultiplied, self.green_points_down, self.is_spare
        return Meaning(tuple(holds), *map(bool, flags))


class Summary(ctypes.Structure):
    _fields_ = (
        ("cause", ctypes.c_char_p),
        *_fields(
            ctypes.c_int32,
            "levels is_arma order parameters lines grain_strength is_lossless synthesised_levels "
            "form fixed_axes",
        ),
    )


class Request(ctypes.Structure):
    _fields_ = (
        *_fields(ctypes.c_int32, "view x y"),
        *_fields(ctypes.c_uint32, "width height"),
        ("seed", ctypes.c_uint64),
        ("overrides_grain", ctypes.c_uint32),
        ("grain", ctypes.c_float),
    )


class _Endless(ctypes.Structure):
    _fields_ = (*_fields(ctypes.c_uint32, "width height table_rows"),)


class _Surface(ctypes.Structure):
    _fields_ = (("pixels", ctypes.c_void_p), ("stride", ctypes.c_ssize_t))


def check(status: int, cause: bytes | None = None) -> None:
    if not status:
        return
    text = call("txc_status_text", ctypes.c_int(status), result=ctypes.c_char_p).decode()
    if cause and status == _CORRUPT:
        text += f": {cause.decode()} is not valid"
    elif cause and status == _OVER_LIMIT:
        text = f"the {cause.decode()} is over the limit"
    raise _ERRORS.get(status, errors.TexcodecError)(text)


def inspect(data: bytes) -> tuple[Header, Summary]:
    """Check every section of a format 2 file, and describe it."""
    header, summary = Header(), Summary()
    check(call("txc_summarise", data, len(data), summary, result=ctypes.c_int), summary.cause)
    check(call("txc_read_header", data, len(data), header, result=ctypes.c_int))
    return header, summary


def find_preview(head: bytes) -> bytes | None:
    """Return the preview of a file, of which `head` need only be the start."""
    place, size = ctypes.c_void_p(), ctypes.c_size_t()
    found = ctypes.byref(place), ctypes.byref(size)
    check(call("txc_find_preview", head, len(head), *found, result=ctypes.c_int))
    return ctypes.string_at(place, size.value) if place else None


def read_meanings(data: bytes, header: Header) -> list[Meaning]:
    found = (MapMeaning * limits.MAX_CHANNELS)()
    check(call("txc_read_meanings", data, len(data), found, result=ctypes.c_int))
    return [found[m].of(header.maps[m].channels) for m in range(header.map_count)]


def read_endless(data: bytes) -> tuple[tuple[int, int], np.ndarray]:
    """Return the shape of the tile that a shader renders the plane from, and its table as RGBA."""
    check(call_with_host("txc_read_endless", data, len(data), found := _Endless(), None, 0))
    table = np.empty((found.table_rows, _TABLE_WIDTH, 4), np.uint8)
    check(call_with_host("txc_read_endless", data, len(data), found, table, table.size))
    return (found.height, found.width), table


def meaning_by_name(item: MapHeader) -> Meaning:
    """Return what every reader takes this map for, in a file that does not say."""
    call("txc_name_meaning", item, found := MapMeaning())
    return found.of(item.channels)


def model_spectrum(data: bytes) -> tuple[np.ndarray, np.ndarray]:
    """Return the first plane's spectrum, and the norm of Q_k at each lag. Zero is in the middle."""
    spectrum = np.zeros((_SPECTRUM_SIDE,) * 2)
    squares = np.zeros((2 * limits.MAX_ORDER + 1,) * 2)
    check(call("txc_model_spectrum", data, len(data), spectrum, squares, result=ctypes.c_int))
    return np.fft.fftshift(spectrum), np.sqrt(squares)


def request_for(
    shape: tuple[int, ...],
    origin: tuple[int, int] | None,
    seed: int,
    grain: float | None,
    is_endless: bool = False,
) -> Request:
    """Return the request for a tile, or for the window at `origin` (y, x)."""
    y, x = origin or (0, 0)
    view = _ENDLESS if is_endless else _WINDOW if origin else _TILE
    return Request(view, x, y, shape[1], shape[0], seed, grain is not None, grain or 0)


def decode(
    data: bytes, header: Header, request: Request, spectra: np.ndarray | None = None, level: int = 0
) -> list[np.ndarray]:
    """Return each map as (height, width, channel). `spectra` are those of a column model."""
    shape = max(request.height >> level, 1), max(request.width >> level, 1)
    maps = [
        np.empty((*shape, item.channels), f"u{item.depth // 8}")
        for item in header.maps[: header.map_count]
    ]
    surfaces = (_Surface * len(maps))(*(_Surface(address(m), m[0].nbytes) for m in maps))
    check(call_with_host("txc_decode_with", data, len(data), spectra, request, level, surfaces))
    return maps


def lay_plane(data: bytes, maps: list[np.ndarray], request: Request) -> list[np.ndarray]:
    """Return a window of the endless plane that the table in `data` makes of these maps."""
    padded = [np.append(each, np.zeros(_READ_BEYOND, each.dtype)) for each in maps]
    windows = [np.empty((request.height, request.width, m.shape[2]), m.dtype) for m in maps]
    surfaces = _Surface * len(maps)
    picture = surfaces(
        *(_Surface(address(p), m[0].nbytes) for p, m in zip(padded, maps, strict=True))
    )
    targets = surfaces(*(_Surface(address(each), each[0].nbytes) for each in windows))
    check(call_with_host("txc_lay_plane", data, len(data), request, picture, targets))
    return windows


def decode_planes(
    data: bytes, request: Request, spectra: np.ndarray | None, chosen: range
) -> np.ndarray:
    """Return these planes of a picture's coded level, before they become pixels."""
    planes = np.empty((len(chosen), request.height, request.width), np.float32)
    known = data, len(data), spectra, request, chosen.start, len(chosen)
    check(call_with_host("txc_decode_planes", *known, planes))
    return planes
