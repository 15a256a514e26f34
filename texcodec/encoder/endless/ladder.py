"""Choose the form of a picture's plane: the one that varies most, of those that do no harm."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...model.endless import MAX_FADE, Table
from ...options import Form
from ...system import progress
from .check import Checker, Harm
from .courses import find_lines, fit_courses
from .lattice import find_pattern, fit_lattice
from .layout import find_stones, plain_table
from .patches import fit_patches
from .structure import structure_of
from .surface import Surface

# From this regularity, joints are a pattern that shuffled patches would break.
CLEAR_PATTERN = 0.15
# From this prominence, lines across the picture are the joints between courses.
CLEAR_LINES = 0.4
# A weaker pattern and weaker lines count if the surface has both.
_WEAK_PATTERN = 0.1
_WEAK_LINES = 0.3
# The most harm that each form may do. Cuts along real joints are strange by the measure and not to
# the eye, so the forms that find such joints are allowed more.
_MAX_HARM = {
    "patches": Harm(pattern=0.16, objects=1.2, steps=1.4),
    "lattice": Harm(pattern=0.27, objects=1.21, steps=1.4),
    "courses": Harm(pattern=0.27, objects=1.5, steps=1.4),
}
# A lattice may cut objects more as the regularity grows between these two values.
_REGULARITIES = (0.3, 0.7)
# This is its limit at the second. The source's own squares are then so alike that any cut shows.
_MAX_OBJECTS_IF_REGULAR = 1.4
# A lattice varies too little if its cells have fewer places than this in the mean.
_MIN_PLACES = 1.5
# Hard fades are widened by this factor, times the steps that the check found.
_SOFTENING = 1.5
# Soft fades are narrowed by this factor where they smear objects.
_SHARPENING = 0.4
_REASONS = {
    "patches": "it has no pattern or courses to keep",
    "lattice": "its pattern falls on itself at several shifts",
    "courses": "straight joints divide it into courses",
    "layout": "only its tones vary",
}


@dataclass(frozen=True)
class Choice:
    """Hold a form, its table, why it was taken, and what harm it does if it was forced."""

    form: Form
    table: Table
    reason: str
    warning: str = ""


class Ladder:
    """Fit and check the forms of one surface.

    A cut has at most `knots` knots, and a map of stones at most `label_side` labels a side.
    """

    def __init__(self, surface: Surface, knots: int, label_side: int) -> None:
        self._surface, self._knots, self._label_side = surface, knots, label_side
        self._structure = structure_of(surface)
        self._pattern = find_pattern(self._structure)
        self._lines = find_lines(self._structure) if all(surface.wraps) else None
        self._checker = Checker(self._structure)

    def best(self) -> Choice:
        """Return the first form that passes its check. The last one needs none."""
        failures: list[str] = []
        for form in self._forms():
            table, fault = self._checked(form)
            if not fault:
                return Choice(form, table, "; ".join([*failures, _REASONS[form]]))
            failures.append(f"{form} would {fault}")
        return Choice("layout", self._layout(), "; ".join([*failures, _REASONS["layout"]]))

    def forced(self, form: Form) -> Choice:
        """Return this form, with a warning if it fails its check."""
        if form == "courses" and not self._lines:
            raise InputError("it has no courses: no straight joints cross it from side to side")
        table, fault = (self._layout(), "") if form == "layout" else self._checked(form)
        warning = fault and f"{form} will {fault}; without --form, a safe one is chosen"
        return Choice(form, table, "that form was asked for", warning)

    def _forms(self) -> Iterator[Form]:
        regularity, prominence = (
            self._pattern.regularity,
            self._lines.prominence if self._lines else 0,
        )
        is_weakly_both = regularity >= _WEAK_PATTERN and prominence >= _WEAK_LINES
        if prominence >= CLEAR_LINES:
            yield "courses"
        elif regularity < CLEAR_PATTERN and not is_weakly_both:
            yield "patches"
        yield "lattice"

    def _checked(self, form: Form) -> tuple[Table, str]:
        """Return the form's table, and what it would do wrong, if anything."""
        progress.report(added=1)
        working_shape, limits = self._structure.planes.shape[1:], self._limits(form)
        table, factors = self._fitted(form, working_shape), (1.0, 1.0)
        harm = self._checker.harm_of(table)
        if harm.pattern <= limits.pattern and (factors := _better_fades(harm, limits)) != (1, 1):
            harm = self._checker.harm_of(_with_fades(table, *factors))
        fault = _fault(harm, limits)
        if form == "lattice" and np.mean([len(each) for each in table.places]) < _MIN_PLACES:
            fault = fault or "hardly vary"
        if working_shape != self._surface.shape:
            table = self._fitted(form, self._surface.shape)
        progress.report(finished=1)
        return _with_fades(table, *factors), fault

    def _limits(self, form: Form) -> Harm:
        limits = _MAX_HARM[form]
        if form != "lattice":
            return limits
        span = limits.objects, _MAX_OBJECTS_IF_REGULAR
        return replace(
            limits, objects=float(np.interp(self._pattern.regularity, _REGULARITIES, span))
        )

    def _fitted(self, form: Form, shape: tuple[int, ...]) -> Table:
        structure = replace(self._structure, shape=shape)
        if form == "courses" and self._lines:
            table = replace(plain_table(shape), courses=fit_courses(structure, self._lines))
        elif form == "lattice":
            table = fit_lattice(structure, self._pattern, self._knots)
        else:
            table = fit_patches(structure, self._knots)
        return replace(table, fixed_axis=structure.fixed_axis)

    def _layout(self) -> Table:
        """Return the table that keeps the layout. Tones that are part of a pattern stay too."""
        may_vary = self._label_side and not self._pattern.has_tones
        stones = find_stones(self._surface, self._structure, self._label_side) if may_vary else None
        table = plain_table(self._surface.shape)
        return replace(table, stones=stones, fixed_axis=self._surface.fixed_axis)


def _fault(harm: Harm, limits: Harm) -> str:
    if harm.pattern > limits.pattern:
        return "break its pattern or its lines"
    if harm.objects > limits.objects:
        return "cut through its objects"
    return "leave steps at the cuts" * (harm.steps > limits.steps)


def _better_fades(harm: Harm, limits: Harm) -> tuple[float, float]:
    """Return factors for the hard fades and the soft ones, which may mend what the check found."""
    if harm.steps > limits.steps:
        return _SOFTENING * harm.steps, 1
    return 1, _SHARPENING if harm.objects > limits.objects else 1


def _with_fades(table: Table, hard: float, soft: float) -> Table:
    """Return the table with its fades scaled. Hard ones grow only as far as they have room."""

    def widened(fade: int, most: int) -> int:
        return max(min(round(hard * fade), most, MAX_FADE), fade)

    if courses := table.courses:
        starts = [each.start for each in courses.courses]
        lowest = int(np.diff([*starts, starts[0] + table.shape[courses.axis]]).min())
        each_course = [replace(c, fade=widened(c.fade, lowest // 2)) for c in courses.courses]
        courses = replace(courses, fade=widened(courses.fade, lowest // 4), courses=each_course)
    cuts = (
        replace(c, fades=(widened(*c.fades), max(round(soft * c.fades[1]), c.fades[0])))
        for c in table.cuts
    )
    return replace(table, cuts=tuple(cuts), courses=courses)
