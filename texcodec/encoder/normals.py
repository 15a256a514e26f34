"""Complete a normal map, and decide whether the decoder may make its vectors unit length."""

import numpy as np

from ..goals import Psnr
from ..imagefiles.raster import Raster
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


def unswizzled(raster: Raster) -> Raster:
    """Return a normal map that keeps X or Y in alpha with both in red and green, and no blue.

    Grey and alpha hold X and Y. DXT5nm has X in alpha and Y in green, with a constant red.
    """
    if raster.channels not in (2, 4) or raster.is_float:
        return raster
    pixels = raster.pixels
    if raster.channels == 4 and (np.ptp(pixels[..., 0]) or not np.ptp(pixels[..., 3])):
        return raster
    x, y = (0, 1) if raster.channels == 2 else (3, 1)
    moved = np.dstack([pixels[..., x], pixels[..., y], np.zeros_like(pixels[..., y])])
    if not PixelEvidence(moved).are_normals_without_z(is_named=True):
        return raster
    return raster._replace(pixels=moved, note="its X and Y are moved to red and green")


def with_z(raster: Raster) -> Raster:
    """Return a normal map with the blue that its red and green imply, if it has none."""
    evidence = raster.evidence
    if not evidence.are_normals_without_z(is_named=True):
        return raster
    raster = raster.with_transfer(SIGNED if evidence.is_signed else UNSIGNED)
    pixels, half = raster.pixels.copy(), np.float32(np.iinfo(raster.pixels.dtype).max / 2)
    squares = ((pixels[..., :2] / half - 1) ** 2).sum(2)
    pixels[..., 2] = np.rint(half * (1 + np.sqrt(np.maximum(1 - squares, 0))))
    return raster._replace(pixels=pixels)


def prepared_normals(raster: Raster, options: Options, is_given: bool) -> tuple[Raster, bool]:
    """Return the image to code, and whether its vectors are of unit length from now on."""
    if not options.goal.keeps_source:
        raster = with_z(raster)
    if raster.is_float:
        raster = _on_usual_range(raster)
    if raster.transfer not in (INTEGERS, SIGNED, UNSIGNED):
        return raster, False
    evidence = raster.evidence
    if not _may_be_made_unit(evidence, options, is_given):
        return raster, False
    if is_given and not _is_unit(evidence, _NOISE):
        values = raster.pixels.astype(np.float32)
        make_unit_length(np.moveaxis(values[..., :3], -1, 0), np.iinfo(raster.pixels.dtype).max / 2)
        raster = raster._replace(pixels=np.rint(values).astype(raster.pixels.dtype))
    return raster, True


def _on_usual_range(raster: Raster) -> Raster:
    """Return the image on the range 0..1 or -1..1, by which readers tell signed vectors."""
    usual = SIGNED if raster.evidence.is_signed else UNSIGNED
    low, high = (float(raster.transfer.values(end(raster.pixels))) for end in (np.min, np.max))
    if usual.low - _OVERSHOOT <= low and high <= usual.high + _OVERSHOOT:
        return raster.with_transfer(usual)
    return raster.with_transfer(Transfer(min(low, usual.low), max(high, usual.high), True))


def _may_be_made_unit(evidence: PixelEvidence, options: Options, is_given: bool) -> bool:
    goal = options.goal
    if goal.keeps_source:
        is_loose = isinstance(goal, Psnr) and goal.decibels <= _MAX_PSNR_FOR_UNIT_LENGTH
        return is_loose and _is_unit(evidence, _ROUNDING)
    return is_given or _is_unit(evidence, _ROUNDING if options.tune == "psnr" else _NOISE)


def _is_unit(evidence: PixelEvidence, noise: float) -> bool:
    """Return whether the vectors have unit length but for noise of this size."""
    misfits = 127.5 * (np.linalg.norm(evidence.vectors(evidence.sample), axis=2) - 1)
    down, across = (min(_CELL, side) for side in misfits.shape)
    cells = misfits[: len(misfits) // down * down, : misfits.shape[1] // across * across]
    cells = cells.reshape(len(cells) // down, down, -1, across).mean((1, 3))
    is_noise = np.mean(cells**2) <= _SYSTEMATIC**2 and np.abs(cells).max() <= 4 * noise
    return bool(np.mean(misfits**2) <= noise**2 and is_noise)
