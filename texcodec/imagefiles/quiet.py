"""Keep the image libraries' own messages off the terminal, without disturbing a host program."""

import logging
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from ..system.process import is_ours

_LOGGERS = "imagecodecs", "tifffile", "PIL"
# Its file descriptor.
_STANDARD_ERROR = 2


class _Muting:
    """Mute the process from the first thread's start to the last one's end.

    If each thread restored what it had found, overlapping ones would leave the process mute.
    """

    def __init__(self) -> None:
        self._lock, self._holders, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._holders:
                self._undo.enter_context(warnings.catch_warnings(action="ignore"))
                _mute_descriptor(self._undo)
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._undo.close()


_MUTING = _Muting()


@contextmanager
def quiet_libraries() -> Iterator[None]:
    with ExitStack() as undo:
        # Any handler keeps Python from printing a record, and a host's own handlers still get it.
        sink = logging.NullHandler()
        for logger in map(logging.getLogger, _LOGGERS):
            logger.addHandler(sink)
            undo.callback(logger.removeHandler, sink)
        if is_ours():
            undo.enter_context(_MUTING.held())
        yield


def _mute_descriptor(undo: ExitStack) -> None:
    """Silence the standard error descriptor, which OpenEXR and libtiff write to directly."""
    with suppress(OSError):
        saved = os.dup(_STANDARD_ERROR)
        undo.callback(os.close, saved)
        undo.callback(os.dup2, saved, _STANDARD_ERROR)
        with open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), _STANDARD_ERROR)
