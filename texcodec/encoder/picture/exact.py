"""Code channels, or their plateaus, exactly."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...container.layer_fields import pack_values
from ...model.channels import Map
from ...model.layers import PixelLayer
from ...native.encoder import CodedTile
from .draft import Draft
from .pixel_fit import code_samples, fit_predictors
from .value_lists import indices_in, lists_to_try

# Older readers know no lists of values, so one must save more than this factor of the bytes.
_WORTH_PER_LIST = 1.02


@dataclass(frozen=True)
class ExactPart:
    """Hold a coded pixel layer.

    `covered` is where its plateaus lie, or None if it covers everything.

    It `pays` if the transform would take more bytes for the same pixels. With `is_filled`, the
    transform codes a smooth continuation under the plateaus, and else the plateaus themselves.
    """

    layer: PixelLayer
    tiles: dict[int, CodedTile]
    is_alpha: bool
    covered: np.ndarray | None = None
    is_cut_out: bool = False
    pays: bool = False
    is_filled: bool = False

    @cached_property
    def size(self) -> int:
        lists = len(pack_values([self.layer])) if self.layer.lists else 0
        return lists + sum(len(tile.stream) for tile in self.tiles.values())

    @property
    def targets(self) -> slice:
        return slice(self.layer.first_target, self.layer.first_target + self.layer.target_count)


def with_exact_parts(draft: Draft, parts: list[ExactPart]) -> Draft:
    detail = replace(draft.detail, pixel_layers=tuple(part.layer for part in parts))
    return replace(
        draft, detail=detail, pixel_tiles={n: part.tiles for n, part in enumerate(parts)}
    )


def whole_channels(
    samples: np.ndarray, first: int, item: Map, is_alpha: bool = False, limit: float = np.inf
) -> ExactPart | None:
    """Code every sample of these channels of a map.

    Return None if that takes over `limit` bytes.
    """
    best = None
    for lists in *lists_to_try(samples), ():
        coded = indices_in(lists, samples) if lists else samples
        layer = PixelLayer(0, fit_predictors(coded))

        room = limit if best is None else min(limit, best.size * (1 if lists else _WORTH_PER_LIST))
        if (tiles := code_samples(coded, layer, item.depth, room)) is not None:
            part = ExactPart(replace(layer, first_target=first, lists=lists), tiles, is_alpha)
            best = part if part.size <= room else best
    return best
