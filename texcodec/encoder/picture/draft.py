"""Hold a picture's file while it is being made, so that it can be packed and decoded at
any stage.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ...container import format2
from ...container.layer_fields import pack_detail, pack_streams, pack_values
from ...container.sample_fields import pack_models
from ...model.channels import Channels, Map
from ...model.layers import TILE_SIDE, Detail, Layer
from ...native import decoder
from ...native.encoder import CodedTile

Area = tuple[slice, slice]


def tile_areas(shape: tuple[int, ...]) -> list[Area]:
    """Return each tile's rows and columns."""
    rows, columns = (
        [slice(start, min(start + TILE_SIDE, side)) for start in range(0, side, TILE_SIDE)]
        for side in shape[:2]
    )
    return [(down, across) for down in rows for across in columns]


def _streams(by_layer: list[dict[int, CodedTile]], shape: tuple[int, ...]) -> list[bytes]:
    tiles = range(len(tile_areas(shape)))
    return [coded[n].stream if n in coded else b"" for n in tiles for coded in by_layer]


@dataclass(frozen=True)
class Draft:
    """Hold the parts of a file that are ready.

    `tiles` has the coded tiles of each layer so far, and `pixel_tiles` those of the pixel layers.
    `spectra` are those of the column model, if that is in use. With synthesised levels, `shape` is
    that of the coded level, and `full_shape` that of level 0, which the pixel layers keep.
    """

    shape: tuple[int, int]
    sections: dict[str, bytes]
    detail: Detail
    spectra: np.ndarray | None = None
    tiles: dict[int, dict[int, CodedTile]] = field(default_factory=dict)
    pixel_tiles: dict[int, dict[int, CodedTile]] = field(default_factory=dict)
    full_shape: tuple[int, int] | None = None

    @classmethod
    def of_planes(cls, shape: tuple[int, ...], detail: Detail) -> "Draft":
        """Return a draft for trials on (plane, height, width) values that never become pixels."""
        count, height, width = shape
        zeros, maps = np.zeros(count, int), (Map("", count, 8),)
        channels = Channels(maps, zeros, zeros, zeros, zeros, np.eye(count, dtype=int))
        return cls((height, width), format2.picture_sections(width, height, channels, ()), detail)

    @property
    def whole(self) -> Area:
        return slice(0, self.shape[0]), slice(0, self.shape[1])

    @property
    def areas(self) -> list[Area]:
        return tile_areas(self.shape)

    def planes_of(self, layer: int) -> range:
        first = sum(len(earlier.planes) for earlier in self.detail.layers[:layer])
        return range(first, first + len(self.detail.layers[layer].planes))

    def with_layer(self, index: int, layer: Layer) -> "Draft":
        layers = (*self.detail.layers[:index], layer, *self.detail.layers[index + 1 :])
        return replace(self, detail=replace(self.detail, layers=layers))

    def with_tiles(self, layer: int, tiles: dict[int, CodedTile]) -> "Draft":
        return replace(self, tiles=self.tiles | {layer: self.tiles.get(layer, {}) | tiles})

    def unfinished(self, tiles: dict[int, dict[int, CodedTile]]) -> "Draft":
        """Return the draft with only these tiles, and without its edge filters and shaping."""
        layers = tuple(
            replace(layer, planes=tuple(replace(plane, filters=()) for plane in layer.planes))
            for layer in self.detail.layers
        )
        sections = {name: body for name, body in self.sections.items() if "shaping" not in name}
        return replace(
            self, sections=sections, detail=replace(self.detail, layers=layers), tiles=tiles
        )

    @property
    def tile_bytes(self) -> int:
        return sum(len(tile.stream) for tiles in self.tiles.values() for tile in tiles.values())

    def pack(self) -> bytes:
        sections = self.sections | {"detail": pack_detail(self.detail)}
        if models := [layer.model for layer in self.detail.layers if layer.model]:
            sections["stationary model"] = pack_models(models)
        if any(layer.lists for layer in self.detail.pixel_layers):
            sections["values"] = pack_values(self.detail.pixel_layers)
        layers = [self.tiles.get(n, {}) for n in range(len(self.detail.layers))]
        exact = [self.pixel_tiles.get(n, {}) for n in range(len(self.detail.pixel_layers))]
        if any(layers + exact):
            sections["tiles"] = pack_streams(
                _streams(layers, self.shape) + _streams(exact, self.full_shape)
                if self.full_shape
                else _streams(layers + exact, self.shape)
            )
        return format2.pack(sections)

    def maps(self) -> list[np.ndarray]:
        """Return the pixels that a decoder gives by default."""
        data, request = (
            self.pack(),
            decoder.request_for(self.full_shape or self.shape, None, 0, None),
        )
        return decoder.decode(data, decoder.inspect(data)[0], request, self.spectra)

    def decoded(self, area: Area, planes: range, grain: float | None = None) -> np.ndarray:
        """Return what a decoder makes of these planes so far.

        A tile that is not yet coded is zero.
        """
        rows, columns = area
        shape = rows.stop - rows.start, columns.stop - columns.start
        request = decoder.request_for(shape, (rows.start, columns.start), 0, grain)
        return decoder.decode_planes(self.pack(), request, self.spectra, planes)
