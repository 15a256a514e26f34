"""Call the C loops that code one tile. The structures are those of native/encoder."""

import ctypes
from dataclasses import dataclass

import numpy as np

from .decoder import check
from .library import address, call

# Regions with a step of their own, along each side of a tile.
STEP_REGIONS = 8
# The modes of the pixel coder, as PixelMode has them in C.
LITERALS_ONLY = 0
WITH_CANDIDATES = 1
WITH_PALETTE = 2
# Integers in one row of a trace.
TRACE_COLUMNS = 28
# Nodes in the tree of a tile that is cut into the smallest blocks.
_MAX_TREE = 2 * 128 * 128
# No coefficient takes more than this, with its share of the blocks' fields.
_MAX_BYTES_PER_SAMPLE = 8
# Pixels in a whole tile.
_TILE_AREA = 512 * 512
# No losslessly coded pixel takes more than this.
_MAX_BYTES_PER_PIXEL = 36


class Search(ctypes.Structure):
    _fields_ = (
        ("plain_shapes", ctypes.c_uint64),
        ("lapped_shapes", ctypes.c_uint64),
        ("sharpness", ctypes.c_float),
        ("leaf_price", ctypes.c_float),
        ("plain_price", ctypes.c_float),
        ("plane_count", ctypes.c_int32),
    )


class TileJob(ctypes.Structure):
    _fields_ = (
        ("layer", ctypes.c_int32),
        ("tile", ctypes.c_int32),
        ("step", ctypes.c_int32),
        ("bit_price", ctypes.c_float),
        ("slope_price", ctypes.c_float),
        ("search", Search),
        ("region_steps", ctypes.c_int8 * STEP_REGIONS**2),
        ("tree", ctypes.c_void_p),
        ("stream", ctypes.c_void_p),
        ("tree_size", ctypes.c_size_t),
        ("stream_size", ctypes.c_size_t),
        ("squared_errors", ctypes.c_float * 3),
        ("trace_rows", ctypes.c_void_p),
        ("trace_room", ctypes.c_size_t),
        ("trace_count", ctypes.c_size_t),
    )


class _PixelJob(ctypes.Structure):
    _fields_ = (
        ("layer", ctypes.c_int32),
        ("tile", ctypes.c_int32),
        ("mode", ctypes.c_int32),
        ("stream", ctypes.c_void_p),
        ("stream_size", ctypes.c_size_t),
    )


@dataclass(frozen=True)
class CodedTile:
    """Hold a tile's stream. `tree` lists its blocks, which were chosen for `blocks_step`."""

    stream: bytes
    squared_error: float = 0
    tree: bytes = b""
    blocks_step: int = 0


def encode_tile(
    file: bytes, spectra: np.ndarray | None, planes: np.ndarray, job: TileJob, tree: bytes = b""
) -> CodedTile:
    """Code one layer of one tile.

    `file` holds the layer's settings. Without a `tree`, one is searched for.
    """
    choices = np.frombuffer(tree.ljust(_MAX_TREE, b"\0"), np.uint8).copy()
    stream = np.empty(_MAX_BYTES_PER_SAMPLE * len(planes) * _TILE_AREA, np.uint8)
    job.tree, job.tree_size, job.stream = address(choices), len(tree), address(stream)
    check(call("txc_encode_tile", file, len(file), spectra, planes, job, result=ctypes.c_int))
    written = stream[: job.stream_size].tobytes()
    return CodedTile(written, sum(job.squared_errors), choices[: job.tree_size].tobytes())


def encode_pixels(file: bytes, layer: int, tile: int, samples: np.ndarray, mode: int) -> CodedTile:
    """Code one pixel layer of one tile.

    `samples` are the tile's, as (height, width, channel) of uint16.
    """
    stream = np.empty(_MAX_BYTES_PER_PIXEL * samples[..., 0].size + 8, np.uint8)
    job = _PixelJob(layer, tile, mode, address(stream))
    check(call("txc_encode_pixels", file, len(file), samples, job, result=ctypes.c_int))
    return CodedTile(stream[: job.stream_size].tobytes())
