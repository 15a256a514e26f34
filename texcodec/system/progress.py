"""Tell whoever is watching how far a long encode has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Takes the number of tiles that were just added to the work, and the number just finished.
Watcher = Callable[[int, int], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report(added: int = 0, finished: int = 0) -> None:
    if watcher := _watcher.get():
        watcher(added, finished)
