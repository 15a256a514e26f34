"""Set up a process that is ours alone: the command line, or one of its workers."""

import gc
import os
import sys

# These are glibc's numbers for the settings of mallopt.
_TRIM_THRESHOLD = -1
_TOP_PAD = -2
_MMAP_THRESHOLD = -3
_ARENA_MAX = -8
_is_ours = False


def is_ours() -> bool:
    """Return False inside a host program, whose settings must be left alone."""
    return _is_ours


def tune_process() -> None:
    global _is_ours
    _is_ours = True
    # BLAS is held to one thread anyway, and starting its others takes time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage.
    gc.set_threshold(100_000)
    if sys.platform == "linux":
        import ctypes

        # glibc hands freed temporaries back to the system, and each comes back as page faults.
        mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)
        for setting, megabytes in (_TRIM_THRESHOLD, 24), (_TOP_PAD, 4), (_MMAP_THRESHOLD, 4):
            mallopt(setting, megabytes << 20)
        # With an arena each, every thread would keep its own store of them.
        mallopt(_ARENA_MAX, 1)
