"""Decode the maps of an opened file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..container import format2
from ..errors import InputError
from ..imagefiles.raster import Raster, squeezed
from ..limits import MAX_SIDE, check_size
from ..model.channels import Map, spans_of
from ..native import decoder
from ..native.mipmaps import filtering_for, keep_cut_outs, smaller_levels
from ..options import View, as_shape, as_window
from ..synthesis.request import NOT_ENDLESS, Request
from ..system.threads import guarded_arithmetic
from .opening import File


def request_for(
    view: View, source_shape: tuple[int, ...], channels: int, free_levels: int = 0
) -> Request:
    """Return the request for a view. The first `free_levels` cost nothing if it leaves them out."""
    origin, shape = None, (source_shape[0], source_shape[1])
    if view.window is not None:
        origin, shape = as_window(view.window)
    elif view.size is not None:
        shape = as_shape(view.size)
    origin = origin or ((0, 0) if view.endless else None)
    skipped = 4 ** min(view.level, free_levels)
    check_size(shape[1], shape[0], view.max_pixels * skipped, channels)
    tile = view.tile and shape == source_shape
    return Request(
        shape, origin, int(view.seed), view.grain, tile, view.renew, int(view.level), view.endless
    )


def check_endless(file: File) -> format2.NativeFile:
    if not isinstance(file, format2.NativeFile) or file.columns:
        raise InputError(NOT_ENDLESS)
    if not file.is_endless:
        raise InputError("the picture has no endless plane: encode its source with --endless")
    return file


def wraps_of(file: File, view: View) -> tuple[bool, bool]:
    """Return whether what `view` gives tiles down, and across."""
    source_shape = file.height, file.width
    request = request_for(replace(view, max_pixels=MAX_SIDE**2), source_shape, 1)
    if request.origin:
        return False, False
    return (True, True) if request.is_new(source_shape) else file.wraps


def decode_rasters(file: File, view: View) -> dict[str, Raster]:
    maps = decode_maps(file, view)
    return {
        item.name: Raster(maps[item.name], colour, item.transfer, meaning=format2.meaning_of(item))
        for part in file.parts
        for item, colour in zip(part.maps, part.colours, strict=True)
    }


def decode_maps(file: File, view: View) -> dict[str, np.ndarray]:
    """Return each map by its name, in its own depth. Grey maps have no channel axis."""
    if view.level and view.cutoff is not None:
        return _at_level(decode_maps(file, replace(view, level=0)), file, view)
    channels = sum(item.channels for part in file.parts for item in part.maps)
    request = request_for(view, (file.height, file.width), channels, _free_levels(file))
    if view.endless:
        check_endless(file)
    if not isinstance(file, format2.NativeFile):
        from ..format1.rendering import render

        whole = _unstacked(render(file, request), file.maps)
    elif file.header.is_picture and not view.endless:
        if request.origin or not request.is_new((file.height, file.width)):
            return _from_picture(file, request)
        whole = _new_canvases(file, request)
    elif file.columns:
        whole = _unstacked(_from_columns(file.columns, request), file.maps)
    elif request.origin and not min(request.shape) >> request.level:
        raise InputError(f"at level {view.level} a window needs {1 << view.level} pixels each way")
    else:
        return _named(file.maps, _decoded(file, request))
    return _at_level(whole, file, view) if view.level else whole


def _free_levels(file: File) -> int:
    """Return how many of the finest levels the C decoder can leave out of a sample."""
    if isinstance(file, format2.NativeFile) and not (file.header.is_picture or file.columns):
        return max(file.summary.levels - 1, 0)
    return 0


def _at_level(whole: dict[str, np.ndarray], file: File, view: View) -> dict[str, np.ndarray]:
    """Return the view's level of maps that were decoded at their full size."""

    def halved(item: Map) -> np.ndarray:
        pixels = np.atleast_3d(whole[item.name])
        filtering = filtering_for(pixels, format2.meaning_of(item), item.normal, item.transfer)
        cutoff = filtering.cutoff if view.cutoff is None else view.cutoff
        filtering.cutoff = 0
        smaller = smaller_levels(pixels, filtering, wraps_of(file, view), int(view.level))[-1]
        filtering.cutoff = cutoff
        keep_cut_outs(pixels, smaller, filtering)
        return squeezed(smaller)

    return {item.name: halved(item) for part in file.parts for item in part.maps}


def _decoded(file: format2.NativeFile, request: Request) -> list[np.ndarray]:
    wanted = decoder.request_for(
        request.shape, request.origin, request.seed, request.grain, request.is_endless
    )
    spectra = format2.spectra_of(file.columns.model) if file.columns else None
    return decoder.decode(file.data, file.header, wanted, spectra, request.level)


def _named(maps: Sequence[Map], decoded: Sequence[np.ndarray]) -> dict[str, np.ndarray]:
    return {item.name: squeezed(pixels) for item, pixels in zip(maps, decoded, strict=True)}


def _from_picture(file: format2.NativeFile, request: Request) -> dict[str, np.ndarray]:
    """Decode the maps of a picture.

    A request is for the largest maps. Smaller ones get the same part of the picture.
    """
    source_shape = file.height, file.width
    if request.origin:
        request.crop(source_shape)
    decoded = [
        pixels
        for part in file.parts
        for pixels in _decoded(part, request.scaled(source_shape, (part.height, part.width)))
    ]
    return _named(file.all_maps, decoded)


def _new_canvases(file: format2.NativeFile, request: Request) -> dict[str, np.ndarray]:
    from .canvases import new_canvases

    own = _from_picture(file, replace(request, shape=(file.height, file.width), level=0))
    decoded = [np.atleast_3d(pixels) for pixels in own.values()]
    return _named(file.all_maps, new_canvases(decoded, file.all_maps, request))


def _from_columns(columns: format2.ColumnSections, request: Request) -> np.ndarray:
    from ..synthesis.appearance import give_appearance
    from ..synthesis.strips import sample_columns

    if request.origin:
        raise InputError(NOT_ENDLESS)
    with guarded_arithmetic():
        planes = sample_columns(columns.model, request.shape, request.seed)
        if columns.appearance:
            give_appearance(planes, columns.appearance, request.seed)
        return columns.channels.to_pixels(planes)


def _unstacked(pixels: np.ndarray, maps: tuple[Map, ...]) -> dict[str, np.ndarray]:
    """Return each map in its own depth. Grey maps have no channel axis."""
    return {
        item.name: np.ascontiguousarray(
            pixels[..., span.start if item.channels == 1 else span], f"u{item.depth // 8}"
        )
        for item, span in zip(maps, spans_of(maps), strict=True)
    }
