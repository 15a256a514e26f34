"""Fit the table of shuffled patches, which may come from anywhere in the picture."""

import numpy as np

from ... import fft
from ...model.endless import MAX_CHOICES, MAX_CUTS, Cuts, Table
from .cuts import find_cuts, straight_cut
from .joints import Joints
from .structure import Structure

# Cells along a side of the picture.
CELLS = 4
# A patch that may not cross the picture's edge needs more room.
_CELLS_WITHIN_EDGES = 6
# A soft fade lasts this many times as long as the surface stays like itself.
_FADE_LENGTHS = 2.0
# It lasts at most this share of the picture either way, since each patch that shows is a fetch.
_MAX_FADE = 1 / 28
# The surface is no longer like itself below this correlation.
_UNLIKE = 0.2
# Multiples of its inverse powers spread points evenly over a square.
_PLASTIC_NUMBER = 1.324717957


def fit_patches(structure: Structure, knots: int) -> Table:
    """Return the table. Each cut has at most `knots` knots."""
    cells = [usual_cells(structure, axis) for axis in (0, 1)]
    period = np.floor_divide(structure.shape, cells)
    places = _spread_places(allowed_spans(structure.shape, period, structure.wraps))
    joints = max(structure.joints, key=lambda each: each.prominence)
    cuts = [cuts_for(structure, joints, axis, count, knots)[0] for axis, count in enumerate(cells)]
    if (axis := structure.fixed_axis) is not None:
        period[axis], places[:, axis], cuts[axis] = structure.shape[axis], 0, straight_cut()
    return Table(structure.shape, tuple(period.tolist()), (1, 1), [places], tuple(cuts))


def usual_cells(structure: Structure, axis: int) -> int:
    return CELLS if structure.wraps[axis] else _CELLS_WITHIN_EDGES


def cuts_for(
    structure: Structure, joints: Joints, axis: int, cells: float, knots: int
) -> tuple[Cuts, float]:
    """Return the cuts for this many cells along an axis, and the share of them in joints."""
    plane = structure.planes[0] if axis else structure.planes[0].T
    fade = min(_FADE_LENGTHS * _correlation_length(plane), _MAX_FADE * plane.shape[1])
    count, knots = min(round(2 * cells), MAX_CUTS), min(knots, len(plane) // 2)
    return find_cuts(
        joints if axis else joints.transposed(), count, knots, fade, structure.scales[axis]
    )


def allowed_spans(shape: tuple[int, ...], cell: np.ndarray, wraps: tuple[bool, bool]) -> np.ndarray:
    """Return the first place and the one after the last, for each axis.

    A patch may span two cells, and must not cross an edge that does not wrap.
    """
    within = np.c_[np.ceil(1 + cell / 2), shape - np.ceil(1 + 1.5 * cell)]
    return np.array(np.where(np.array(wraps)[:, None], np.c_[(0, 0), shape], within), int)


def _spread_places(spans: np.ndarray) -> np.ndarray:
    """Return places that are spread evenly, with no two on a line."""
    shares = np.outer(np.arange(MAX_CHOICES), (1 / _PLASTIC_NUMBER, 1 / _PLASTIC_NUMBER**2))
    shares = (shares + np.random.default_rng(0).random(shares.shape) / 16) % 1
    return (spans[:, 0] + shares * (spans[:, 1] - spans[:, 0])).astype(int)


def _correlation_length(plane: np.ndarray) -> int:
    """Return the shift along its rows at which the plane is no longer like itself."""
    power = (np.abs(fft.forward_real(plane[::4], 1)) ** 2).mean(0).astype(np.complex64)
    products = fft.inverse_real(power, plane.shape[1:])
    return int(np.argmax(np.append(products[: len(products) // 2] < _UNLIKE * products[0], True)))
