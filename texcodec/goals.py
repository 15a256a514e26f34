"""Say what an encoding aims at, with a type for each kind of goal. This module is light."""

from dataclasses import dataclass, field, replace
from typing import Protocol

from .errors import InputError
from .limits import DEFAULT_QUALITY


class Steps(Protocol):
    """Find a quantiser step for one layer."""

    def at_quality(self, quality: float) -> int: ...

    def at_psnr(self, psnr: float) -> int: ...


class Goal:
    """Answer the encoder's questions. Each kind overrides the answers that differ for it."""

    # How far the look is put before fidelity, even where something else sets the step.
    quality: float = DEFAULT_QUALITY
    # Whether the result is measured against the source as it stands, so that nothing may tidy it.
    keeps_source = False

    @property
    def budget(self) -> int | None:
        """Return the most bytes that the file may take."""
        return None

    def first_step(self, steps: Steps) -> int:
        """Return the step at which a layer starts. A budget or a PSNR then moves it."""
        return steps.at_quality(self.quality)

    def for_pixels(self, count: int) -> "Goal":
        """Return the goal for a source of this many pixels."""
        return self

    def within(self, budget: int) -> "Goal":
        """Return the goal of a part of the file that may take this many bytes."""
        return Bytes(budget, is_asked=False)


@dataclass(frozen=True)
class Default(Goal):
    """Stand for no goal: the default quality, or for an endless surface its smallest good form."""


@dataclass(frozen=True)
class Quality(Goal):
    quality: float


@dataclass(frozen=True)
class Step(Goal):
    """Ask for one quantiser step, in 256ths of an octave, as the allocator does."""

    step: int

    def first_step(self, steps: Steps) -> int:
        return self.step


@dataclass(frozen=True)
class Psnr(Goal):
    decibels: float
    keeps_source = True

    def first_step(self, steps: Steps) -> int:
        return steps.at_psnr(self.decibels)


@dataclass(frozen=True)
class Bytes(Goal):
    """Hold a budget. One that `is_asked` for by the caller favours the maps that show most."""

    size: int
    is_asked: bool = True

    @property
    def budget(self) -> int:
        return self.size

    def within(self, budget: int) -> Goal:
        return replace(self, size=budget)


@dataclass(frozen=True)
class BitsPerPixel(Goal):
    rate: float

    def for_pixels(self, count: int) -> Goal:
        return Bytes(int(self.rate * count / 8))


@dataclass(frozen=True)
class _Capped(Goal):
    """Ask for a kind of file, with a `cap` on its size if that is a budget."""

    cap: Goal = field(default_factory=Default)

    @property
    def budget(self) -> int | None:
        return self.cap.budget

    def for_pixels(self, count: int) -> Goal:
        return replace(self, cap=self.cap.for_pixels(count))

    def within(self, budget: int) -> Goal:
        return replace(self, cap=Bytes(budget))


class Lossless(_Capped):
    keeps_source = True


class Parameters(_Capped):
    quality = 0


def goal_of(
    quality: float | None = None,
    bpp: float | None = None,
    max_bytes: int | None = None,
    psnr: float | None = None,
    lossless: bool = False,
) -> Goal:
    """Return the goal that the public arguments name."""
    named = ((BitsPerPixel, bpp), (Bytes, max_bytes), (Psnr, psnr), (Quality, quality or None))
    goals = [kind(value) for kind, value in named if value is not None]  # type: ignore[arg-type]
    if len(goals) > 1 or (quality == 0 and psnr is not None):
        raise InputError("give only one of quality, bpp, bytes and psnr, or quality 0 and a budget")
    if lossless and (quality is not None or psnr is not None):
        raise InputError("lossless cannot be used with quality or psnr")
    goal = goals[0] if goals else Default()
    return Lossless(goal) if lossless else Parameters(goal) if quality == 0 else goal
