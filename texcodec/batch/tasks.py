"""Run one task so that its failure is a result, and not an exception."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ..errors import TexcodecError

Task = TypeVar("Task")
Result = TypeVar("Result")
# More names would not fit a line.
_MAX_NAMES_SHOWN = 4


@dataclass(frozen=True)
class Failure:
    cause: str


def cause_of(error: BaseException) -> str:
    """Return the cause of an error, as one line for a user."""
    if isinstance(error, TexcodecError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    if isinstance(error, MemoryError):
        return "not enough memory"
    return f"unexpected {type(error).__name__}: {error}"


def listed(names: Sequence[str]) -> str:
    """Return a few names for a user, and the number of the rest."""
    rest = len(names) - _MAX_NAMES_SHOWN
    return ", ".join(names[:_MAX_NAMES_SHOWN]) + f" and {rest} more" * (rest > 0)


def guarded(function: Callable[[Task], Result], task: Task) -> Result | Failure:
    try:
        return function(task)
    except Exception as error:
        return Failure(cause_of(error))
