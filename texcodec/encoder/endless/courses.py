"""Find a surface's courses, such as the rows of a wall, and the joints at which each can go on."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from ...model.endless import MAX_COURSES, MAX_JOINTS, Course, Courses
from .joints import Joints
from .structure import Structure

# The joints' mean strength along a line between courses stands out by at least this.
_MIN_PROMINENCE = 0.18
# It also stands out by this share of what the clearest lines do. A weaker one is no whole line.
_PROMINENCE_SHARE = 0.5
# A line is looked at in this many pieces, and must show in nearly all.
_PIECES = 8
# It shows in a piece if it has this share of its mean strength there.
_SHOWING = 0.45
# Pixels of the working size.
_MIN_HEIGHT = 8
# A joint runs through the whole course if its weakest part has this strength.
_JOINT_STRENGTH = 0.3
# This share of a course's height, at the top and the bottom, is left to the lines.
_MARGIN = 0.12
# A joint is judged by the weakest of this many parts.
_PARTS = 4
# Without joints, a course goes on at this many calm places.
_CALM_PLACES = 6
# It then fades over this share of the picture either way.
_SOFT_FADE = 1 / 32


@dataclass(frozen=True)
class Lines:
    """Hold the `rows` of the lines between courses, which follow each other along `axis`.

    `joints` are those in which the lines are clearest, and are turned so that the lines lie level.
    """

    axis: int
    rows: np.ndarray
    joints: Joints
    prominence: float


def find_lines(structure: Structure) -> Lines | None:
    """Return the clearest lines that run right across the picture, if there are any."""
    axes = (0, 1) if structure.fixed_axis is None else (structure.fixed_axis,)
    found = (_lines(joints, axis) for axis in axes for joints in structure.joints)
    return max(filter(None, found), key=lambda lines: lines.prominence, default=None)


def _lines(joints: Joints, axis: int) -> Lines | None:
    level = joints.transposed() if axis else joints
    profile = level.strength.mean(1)
    side = len(profile)
    spacing = max(_MIN_HEIGHT, 4 * joints.width)
    rows, found = signal.find_peaks(
        np.tile(profile, 3), distance=spacing, prominence=_MIN_PROMINENCE
    )
    is_middle = (side <= rows) & (rows < 2 * side)
    rows, prominences = rows[is_middle] - side, found["prominences"][is_middle]
    if not len(rows):
        return None
    pieces = np.transpose([each.mean(1) for each in np.array_split(level.strength, _PIECES, 1)])
    reach = 2 * int(joints.width + side / 512) + 1
    shown = ndimage.maximum_filter1d(pieces, reach, 0, mode="wrap")[rows]
    is_whole = np.sort(shown, 1)[:, 1] >= _SHOWING * shown.mean(1)
    is_whole &= prominences >= _PROMINENCE_SHARE * np.quantile(prominences, 0.8)
    if not 2 <= is_whole.sum() <= MAX_COURSES:
        return None
    # Wide joints stand out by chance more often, since the picture holds fewer of them.
    merit = np.median(prominences[is_whole]) - 10 * joints.width / side
    return Lines(axis, rows[is_whole], level, float(merit))


def fit_courses(structure: Structure, lines: Lines) -> Courses:
    """Return the courses between the lines, in pixels of the picture."""
    planes = structure.planes.swapaxes(1, 2) if lines.axis else structure.planes
    strengths = [(j.transposed() if lines.axis else j).strength for j in structure.joints]
    rows = _quietest_rows(planes, lines)
    ends = np.r_[rows[1:], rows[0] + planes.shape[1]]
    across, along = structure.scales[lines.axis], structure.scales[1 - lines.axis]
    insides = [_inside(start, end, planes.shape[1]) for start, end in zip(rows, ends, strict=True)]
    by_width = [[_joint_strengths(each[inside]) for inside in insides] for each in strengths]
    index = int(np.argmax([np.mean(np.max(found, axis=1)) for found in by_width]))
    width = structure.joints[index].width
    courses: list[Course] = []
    kinds: list[tuple[int, bool]] = []
    for start, end, inside, found in zip(rows, ends, insides, by_width[index], strict=True):
        joints = _strongest(found, width)
        kind = end - start, bool(len(joints))
        fade = width if len(joints) else _SOFT_FADE * planes.shape[2]
        joints = joints if len(joints) else _calm_places(planes[:, inside])
        alike = (n for n, other in enumerate(kinds) if _are_alike(kind, other, lines.joints.width))
        groups = (n for n in alike if courses[n].group == n and structure.fixed_axis is None)
        places = tuple(np.floor((joints + 0.5) * along).astype(int).tolist())
        group = next(groups, len(courses))
        courses.append(Course(round(start * across), group, max(round(fade * along), 1), places))
        kinds.append(kind)
    return Courses(lines.axis, max(round(lines.joints.width * across / 2), 1), courses)


def _are_alike(kind: tuple[int, bool], other: tuple[int, bool], width: float) -> bool:
    """Tell whether courses of these (height, has joints) can take each other's place.

    Those without joints cannot, since a fade would show their lines twice.
    """
    return kind[1] and other[1] and abs(kind[0] - other[0]) <= max(width / 2, 1)


def _quietest_rows(planes: np.ndarray, lines: Lines) -> np.ndarray:
    """Return the row near each line that has least in common with the row above it.

    It lies at the same place in every joint, or exchanged courses would change the joints' widths.
    """
    reach = max(round(lines.joints.width / 2), 1)
    near = lines.rows[:, None] + np.arange(1 - reach, reach + 1)
    below, above = (planes[:, (near - step) % planes.shape[1]] for step in (0, 1))
    shared = (below * (above - above.mean(-1, keepdims=True))).mean(-1).sum(0)
    return np.sort(near[:, shared.sum(0).argmin()] % planes.shape[1])


def _inside(start: int, end: int, side: int) -> np.ndarray:
    margin = round(_MARGIN * (end - start))
    return np.arange(start + margin, end - margin) % side


def _joint_strengths(strength: np.ndarray) -> np.ndarray:
    """Return, for each column of a course, the joints' strength in its weakest part."""
    parts = np.array([part.mean(0) for part in np.array_split(strength, _PARTS)])
    return (parts.min(0) + parts.mean(0) / 10) / 1.1


def _strongest(strengths: np.ndarray, width: float) -> np.ndarray:
    """Return the columns at which a joint runs through the whole course."""
    side, least = len(strengths), max(_JOINT_STRENGTH, strengths.max() / 2)
    columns, _ = signal.find_peaks(np.tile(strengths, 3), least, distance=max(6 * width, 4))
    columns = columns[(side <= columns) & (columns < 2 * side)] - side
    return np.sort(columns[np.argsort(-strengths[columns])[: MAX_JOINTS // 2]])


def _calm_places(course: np.ndarray) -> np.ndarray:
    """Return columns, spread along a course, round which it is most like its own mean."""
    side = course.shape[2]
    unusual = ((course - np.median(course, axis=2, keepdims=True)) ** 2).mean((0, 1))
    unusual = ndimage.uniform_filter1d(unusual, round(2 * _SOFT_FADE * side), mode="wrap")
    stretches = np.array_split(np.arange(side), _CALM_PLACES)
    return np.array([each[np.argmin(unusual[each])] for each in stretches])
