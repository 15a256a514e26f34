"""Lend Python's threads to the C core, in a way that Ctrl-C can stop."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..system.threads import thread_count, thread_map
from .library import call

_JOB = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t, ctypes.c_size_t)
_RUN = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, _JOB, ctypes.c_void_p, ctypes.c_size_t)


class _Host(ctypes.Structure):
    _fields_ = (
        ("context", ctypes.c_void_p),
        ("allocate", ctypes.c_void_p),
        ("release", ctypes.c_void_p),
        ("memory_limit", ctypes.c_size_t),
        ("run", _RUN),
        ("workers", ctypes.c_size_t),
    )


def call_with_host(name: str, *arguments: Any) -> int:
    """Call a function whose last argument is a `txc_host`, and return its status.

    The call runs on a thread of its own. On the main thread, Ctrl-C could arrive inside a callback
    from C, where ctypes would swallow it.
    """
    workers, stop, failures = thread_count(), threading.Event(), list[Exception]()

    def run(_context: int, job: Callable[..., None], work: int, count: int) -> int:
        indices, lock = iter(range(count)), threading.Lock()

        def serve(worker: int) -> None:
            while not stop.is_set():
                with lock:
                    index = next(indices, None)
                if index is None:
                    return
                job(work, index, worker)

        try:
            thread_map(serve, range(min(workers, count)))
        except Exception as error:
            failures.append(error)
            stop.set()
        return stop.is_set()

    host = _Host(run=_RUN(run), workers=workers)
    with ThreadPoolExecutor(1) as caller:
        try:
            status = caller.submit(call, name, *arguments, host, result=ctypes.c_int).result()
        finally:
            stop.set()
    if failures:
        raise failures[0]
    return status
