"""Keep the image libraries' own messages off the terminal, without disturbing a host program."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from ..system.process import is_ours

_LOGGERS = "imagecodecs", "tifffile", "PIL"
# Its file descriptor.
_STANDARD_ERROR = 2


@contextmanager
def quiet_libraries() -> Iterator[None]:
    with ExitStack() as undo:
        # Any handler keeps Python from printing a record, and a host's own handlers still get it.
        sink = logging.NullHandler()
        for logger in map(logging.getLogger, _LOGGERS):
            logger.addHandler(sink)
            undo.callback(logger.removeHandler, sink)
        if is_ours():
            undo.enter_context(warnings.catch_warnings(action="ignore"))
            _mute_descriptor(undo)
        yield


def _mute_descriptor(undo: ExitStack) -> None:
    """Silence the standard error descriptor, which OpenEXR and libtiff write to directly."""
    with suppress(OSError):
        saved = os.dup(_STANDARD_ERROR)
        undo.callback(os.close, saved)
        undo.callback(os.dup2, saved, _STANDARD_ERROR)
        with open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), _STANDARD_ERROR)
