"""Make a fork wait for our calls on other threads, whose locks the child could never get."""

# These take locks before a fork, which our calls need. Loaded first, they do so after our wait.
import concurrent.futures.thread  # noqa: F401
import logging  # noqa: F401
import os
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

# In seconds. Some other library may hold, for the same fork, a lock that our call needs.
_MAX_WAIT = 60


class _Gate:
    def __init__(self) -> None:
        self.changed, self.calls, self.forks = threading.Condition(), Counter[int](), 0


_gate = _Gate()


@contextmanager
def no_fork() -> Iterator[None]:
    """Hold forks back during a public call, as a decorator or a context. It may be nested."""
    thread = threading.get_ident()
    with _gate.changed:
        # A waiting fork goes first, or a busy thread could keep it waiting for ever.
        _gate.changed.wait_for(lambda: _gate.calls[thread] or not _gate.forks)
        _gate.calls[thread] += 1
    try:
        yield
    finally:
        with _gate.changed:
            _gate.calls -= Counter([thread])
            _gate.changed.notify_all()


def _before_fork() -> None:
    with _gate.changed:
        _gate.forks += 1
        _gate.changed.wait_for(lambda: set(_gate.calls) <= {threading.get_ident()}, _MAX_WAIT)


def _in_parent() -> None:
    with _gate.changed:
        _gate.forks -= 1
        _gate.changed.notify_all()


def _in_child() -> None:
    _gate.changed, _gate.forks = threading.Condition(), 0


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_in_parent, after_in_child=_in_child)
