"""Complete a normal map, and decide whether the decoder may make its vectors unit length."""

import numpy as np

from ..imagefiles.picture import Picture
from ..meaning.evidence import PixelEvidence
from ..meaning.transfer import INTEGERS, SIGNED, UNSIGNED, Transfer
from ..model.channels import make_unit_length
from ..options import Options

# Pixels a side, over which errors of length are averaged.
_CELL = 4
# In 8-bit code values: the error of length that rounding leaves.
_ROUNDING = 0.6
# The error that JPEG leaves.
_NOISE = 4.0
# More than this in a cell's mean is no noise: Z then holds something else.
_SYSTEMATIC = 1.0
# Past this PSNR, making the vectors unit length would itself be too large an error.
_MAX_PSNR_FOR_UNIT_LENGTH = 48
# Lossy OpenEXR files overshoot a vector's range by up to this much.
_OVERSHOOT = 0.02


def unswizzled(picture: Picture) -> Picture:
    """Return a normal map that keeps X or Y in alpha with both in red and green, and no blue.

    Grey and alpha hold X and Y. DXT5nm has X in alpha and Y in green, with a constant red.
    """
    if picture.channels not in (2, 4) or picture.is_float:
        return picture
    pixels = picture.pixels
    if picture.channels == 4 and (np.ptp(pixels[..., 0]) or not np.ptp(pixels[..., 3])):
        return picture
    x, y = (0, 1) if picture.channels == 2 else (3, 1)
    moved = np.dstack([pixels[..., x], pixels[..., y], np.zeros_like(pixels[..., y])])
    if not PixelEvidence(moved).are_normals_without_z(is_named=True):
        return picture
    return picture._replace(pixels=moved, note="its X and Y are moved to red and green")


def with_z(picture: Picture) -> Picture:
    """Return a normal map with the blue that its red and green imply, if it has none."""
    evidence = picture.evidence
    if not evidence.are_normals_without_z(is_named=True):
        return picture
    picture = picture.with_transfer(SIGNED if evidence.is_signed else UNSIGNED)
    pixels, half = picture.pixels.copy(), np.float32(np.iinfo(picture.pixels.dtype).max / 2)
    squares = ((pixels[..., :2] / half - 1) ** 2).sum(2)
    pixels[..., 2] = np.rint(half * (1 + np.sqrt(np.maximum(1 - squares, 0))))
    return picture._replace(pixels=pixels)


def prepared_normals(picture: Picture, options: Options, is_given: bool) -> tuple[Picture, bool]:
    """Return the picture to code, and whether its vectors are of unit length from now on."""
    if not options.lossless and options.psnr is None:
        picture = with_z(picture)
    if picture.is_float:
        picture = _on_usual_range(picture)
    if picture.transfer not in (INTEGERS, SIGNED, UNSIGNED):
        return picture, False
    evidence = picture.evidence
    if not _may_be_made_unit(evidence, options, is_given):
        return picture, False
    if is_given and not _is_unit(evidence, _NOISE):
        values = picture.pixels.astype(np.float32)
        make_unit_length(
            np.moveaxis(values[..., :3], -1, 0), np.iinfo(picture.pixels.dtype).max / 2
        )
        picture = picture._replace(pixels=np.rint(values).astype(picture.pixels.dtype))
    return picture, True


def _on_usual_range(picture: Picture) -> Picture:
    """Return the picture on the range 0..1 or -1..1, by which readers tell signed vectors."""
    usual = SIGNED if picture.evidence.is_signed else UNSIGNED
    low, high = (float(picture.transfer.values(end(picture.pixels))) for end in (np.min, np.max))
    if usual.low - _OVERSHOOT <= low and high <= usual.high + _OVERSHOOT:
        return picture.with_transfer(usual)
    return picture.with_transfer(Transfer(min(low, usual.low), max(high, usual.high), True))


def _may_be_made_unit(evidence: PixelEvidence, options: Options, is_given: bool) -> bool:
    if options.lossless or (options.psnr or 0) > _MAX_PSNR_FOR_UNIT_LENGTH:
        return False
    if options.psnr is not None:
        return _is_unit(evidence, _ROUNDING)
    return is_given or _is_unit(evidence, _ROUNDING if options.tune == "psnr" else _NOISE)


def _is_unit(evidence: PixelEvidence, noise: float) -> bool:
    """Return whether the vectors have unit length but for noise of this size."""
    misfits = 127.5 * (np.linalg.norm(evidence.vectors(evidence.sample), axis=2) - 1)
    down, across = (min(_CELL, side) for side in misfits.shape)
    cells = misfits[: len(misfits) // down * down, : misfits.shape[1] // across * across]
    cells = cells.reshape(len(cells) // down, down, -1, across).mean((1, 3))
    is_noise = np.mean(cells**2) <= _SYSTEMATIC**2 and np.abs(cells).max() <= 4 * noise
    return bool(np.mean(misfits**2) <= noise**2 and is_noise)
