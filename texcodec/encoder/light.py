"""Find and remove uneven light: a photograph's slope or vignette, which is not the surface's."""

import numpy as np
from numpy.polynomial import legendre

from ..model.channels import Map, spans_of
from ..system.threads import row_chunks
from .hidden import opacity_weights, with_hidden_filled

# Cells a side, whose means stand for the light.
_CELLS = 16
# Pixels a side. Smaller cells would show the surface and not its light.
_MIN_CELL = 4
# A fall of light is told by a parabola.
_DETECTION_DEGREE = 2
# It is taken out by a surface of this degree.
_FITTED_DEGREE = 4
# The parabola must explain this share of the variance among cells.
_MIN_SHARE = 0.8
# Its brightest point must be this many times its darkest.
_MIN_FACTOR = 1.12
# A picture is an atlas if this share of its cells is padding of one value.
_PADDING_SHARE = 0.08
# It also is if its parts' own tones leave this deviation in the logarithm of the cells.
_OWN_TONES = 0.22
# A cut-out is a surface with holes if its largest piece has this share of what is seen.
_ONE_PIECE = 0.9
# Pixels a side, at about which its pieces are counted.
_PIECES_SIDE = 512


def is_one_surface(pixels: np.ndarray, maps: tuple[Map, ...]) -> bool:
    """Tell a photograph of one surface from a cut-out or an atlas, whose tones are its own."""
    if not all(map(_spans_the_picture, opacity_weights(pixels, maps).by_channel.values())):
        return False
    for colour, _ in _photographs(with_hidden_filled(pixels, maps), maps):
        brightness = colour.mean(2, dtype=np.float32)
        rows = np.array_split(brightness, _CELLS)
        are_flat = [np.ptp(cell) == 0 for row in rows for cell in np.array_split(row, _CELLS, 1)]
        logs = _cell_logs(brightness)
        rest = logs - _surface(_fit(logs, _DETECTION_DEGREE), *map(_coordinates, logs.shape))
        if np.mean(are_flat) > _PADDING_SHARE or rest.std() > _OWN_TONES:
            return False
    return True


def _spans_the_picture(is_seen: np.ndarray) -> bool:
    """Tell whether what is seen is nearly all one piece, which reaches every border."""
    from scipy import ndimage

    stride = max(min(is_seen.shape) // _PIECES_SIDE, 1)
    labels, _ = ndimage.label(is_seen[::stride, ::stride], np.ones((3, 3)))
    areas = np.bincount(labels.ravel(), minlength=2)[1:]
    largest = labels == areas.argmax() + 1
    borders = largest[0], largest[-1], largest[:, 0], largest[:, -1]
    return bool(areas.max() >= _ONE_PIECE * areas.sum()) and all(map(np.any, borders))


def has_uneven_light(
    pixels: np.ndarray, maps: tuple[Map, ...], min_share: float = _MIN_SHARE
) -> bool:
    """Tell whether a parabola explains this share of a colour map's large changes of tone."""
    for colour, _ in _photographs(with_hidden_filled(pixels, maps), maps):
        logs = _cell_logs(colour.mean(2, dtype=np.float32))
        fitted = _surface(_fit(logs, _DETECTION_DEGREE), *map(_coordinates, logs.shape))
        if fitted.var() > min_share * logs.var() and np.ptp(fitted) > np.log(_MIN_FACTOR):
            return is_one_surface(pixels, maps)
    return False


def with_even_light(pixels: np.ndarray, maps: tuple[Map, ...]) -> np.ndarray:
    """Return the pixels with each colour channel divided by a smooth surface, at the same mean."""
    result, (height, width, _) = pixels.copy(), pixels.shape
    seen = _photographs(with_hidden_filled(pixels, maps), maps)
    for (colour, peak), (seen_colour, _) in zip(_photographs(result, maps), seen, strict=True):
        for index, channel in enumerate(np.moveaxis(colour, -1, 0)):
            logs = _cell_logs(seen_colour[..., index])
            terms = _fit(logs - np.log(np.exp(logs).mean()), _FITTED_DEGREE)
            for rows in row_chunks(height, width):
                light = np.exp(_surface(terms, _coordinates(height)[rows], _coordinates(width)))
                channel[rows] = np.rint(channel[rows] / light).clip(0, peak)
    return result


def _photographs(pixels: np.ndarray, maps: tuple[Map, ...]) -> list[tuple[np.ndarray, int]]:
    """Return the colour channels of each colour map, and their largest code."""
    if min(pixels.shape[:2]) < _CELLS * _MIN_CELL:
        return []
    both = zip(maps, spans_of(maps), strict=True)
    return [
        (pixels[..., s.start : s.stop - m.has_alpha], 2**m.depth - 1)
        for m, s in both
        if m.role == "colour"
    ]


def _cell_logs(plane: np.ndarray) -> np.ndarray:
    for _ in range(2):
        plane = np.array([part.mean(0) for part in np.array_split(plane, _CELLS)]).T
    return np.log(plane + 1)


def _coordinates(count: int) -> np.ndarray:
    return (2 * np.arange(count) + 1) / count - 1


def _fit(logs: np.ndarray, degree: int) -> np.ndarray:
    """Return the terms of a surface, in Legendre's polynomials down and across."""
    basis = legendre.legvander(_coordinates(_CELLS), degree)
    is_used = np.add.outer(*[np.arange(degree + 1)] * 2) <= degree
    terms = np.zeros(is_used.shape)
    terms[is_used] = np.linalg.lstsq(np.kron(basis, basis)[:, is_used.ravel()], logs.ravel())[0]
    return terms


def _surface(terms: np.ndarray, down: np.ndarray, across: np.ndarray) -> np.ndarray:
    return legendre.leggrid2d(down, across, terms)
