"""Use threads in ways that never change a result: fixed pieces of work, and serial BLAS."""

import functools
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from typing import Any, TypeVar

from ..errors import CorruptError

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS_VARIABLE = "TEXCODEC_THREADS"
_POOL_PREFIX = "texcodec"
_blas_lock = threading.Lock()
_blas_limit = ExitStack()
_blas_users = 0


def core_count() -> int:
    """Return the number of cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_limit(usual: int = sys.maxsize) -> int:
    """Return the number of threads that the user asks for, or else `usual`."""
    asked = os.environ.get(THREADS_VARIABLE, "")
    return max(int(asked), 1) if asked.isdecimal() else usual


def thread_count() -> int:
    return thread_limit(min(core_count(), 8))


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], most: int = sys.maxsize
) -> list[Result]:
    """Do what `map` does, on threads and in order. Nested calls run on the calling thread."""
    pieces = list(items)
    workers = min(thread_count(), len(pieces), most)
    if workers < 2 or threading.current_thread().name.startswith(_POOL_PREFIX):
        return [function(piece) for piece in pieces]
    with ThreadPoolExecutor(workers, _POOL_PREFIX) as pool:
        # NumPy keeps its error state in the context, which a new thread does not inherit.
        contexts = [copy_context() for _ in pieces]
        return list(pool.map(lambda context, piece: context.run(function, piece), contexts, pieces))


def row_chunks(height: int, width: int, elements: int = 1 << 17) -> list[slice]:
    """Return runs of rows that stay in cache, yet are long enough for threads not to fight for the
    GIL.
    """
    # A small picture is cut finer, so that temporaries stay a small share of its memory.
    rows = max(1, min(elements, max(height * width // 8, 1 << 14)) // width)
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


@functools.cache
def _blas_controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def guarded_arithmetic() -> Iterator[None]:
    """Turn an overflow into a corrupt file, while working with a stranger's numbers."""
    import numpy as np

    try:
        with serial_blas(), np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except (FloatingPointError, np.linalg.LinAlgError):
        raise CorruptError("corrupt file: its numbers overflow") from None


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread, since its rounding depends on how it splits the work."""
    global _blas_users
    with _blas_lock:
        if not _blas_users:
            _blas_limit.enter_context(_blas_controller().limit(limits=1, user_api="blas"))
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if not _blas_users:
                _blas_limit.close()
