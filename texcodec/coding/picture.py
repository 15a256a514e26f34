"""From pixels to a format 2 file with detail."""

from dataclasses import replace

import numpy as np

from ..colour import Colour
from ..container import format2
from ..model.channels import Channels, Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..model.layers import Detail, PixelLayer
from .draft import Draft
from .layers_fit import group_planes
from .lossy import LossyEncoder, Wish, with_bare_layers
from .pixel_fit import fit_predictors, with_pixel_layer

# The column model is chosen as if to describe at most this many pixels.
_COLUMN_SAMPLES = 3000


def encode_picture(
    pixels: np.ndarray, maps: tuple[Map, ...], colours: tuple[Colour, ...], wish: Wish
) -> bytes:
    """A cut-out is kept exact, unless the budget has no room for that."""
    sizes = []
    for exact_masks in True, False:
        channels = fit_channels(pixels, maps, exact_masks)
        sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
        draft = _with_masks(Draft(pixels.shape[:2], sections, Detail()), channels, pixels)
        bare = with_bare_layers(draft, [len(group.planes) for group in group_planes(channels)])
        sizes.append(len(bare.pack()))
        if wish.budget is not None and sizes[-1] > wish.budget:
            continue
        if not channels.plane_count:
            return bare.pack()
        planes = channels.to_planes(pixels)
        if wish.uses_columns:
            draft = _with_columns(draft, planes, wish, sizes[-1])
        return LossyEncoder(draft, channels, planes, pixels, wish).encode().pack()
    raise format2.too_few_bytes(wish.budget, min(sizes))


def _with_masks(draft: Draft, channels: Channels, pixels: np.ndarray) -> Draft:
    masks = [pixels[..., c : c + 1] for c in channels.masked]
    layers = tuple(
        PixelLayer(int(c), fit_predictors(m)) for c, m in zip(channels.masked, masks, strict=True)
    )
    draft = replace(draft, detail=replace(draft.detail, pixel_layers=layers))
    bare = with_bare_layers(draft, [len(group.planes) for group in group_planes(channels)])
    for index, mask in enumerate(masks):
        bare = with_pixel_layer(bare, index, mask)
    return replace(draft, pixel_tiles=bare.pixel_tiles)


def _with_columns(draft: Draft, planes: np.ndarray, wish: Wish, spent: int) -> Draft:
    """The model is left out if it would take most of the budget."""
    samples = min(_COLUMN_SAMPLES, planes[0].size / 16)
    model, _ = fit_columns(planes, samples, wish.order, wish.rank, wish.method)
    section = format2.pack_columns(model)
    if wish.budget is not None and spent + 3 * len(section) > wish.budget:
        return draft
    return replace(
        draft,
        sections=draft.sections | {"column model": section},
        spectra=format2.spectra_of(model),
    )
