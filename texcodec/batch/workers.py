"""Run tasks on local worker processes.

Each has a pool to itself, so its death fails only the task it holds.

A shared pool would also be limited to 61 workers on Windows.
"""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..system.process import tune_process
from ..system.storage import remove_partial_files
from ..system.threads import THREADS_VARIABLE, core_count
from .memory import available_memory
from .tasks import Failure, Result, Task, cause_of, guarded

_DIED = "its worker process died, perhaps for lack of memory; try fewer --jobs"


class _Running(NamedTuple):
    task: Any
    pool: ProcessPoolExecutor
    memory: int


def run_on_workers(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    most: int,
    memory_of: Callable[[Task], int] | None,
) -> Generator[tuple[Task, Result | Failure], None, None]:
    waiting, running, idle = deque(tasks), dict[Future, _Running](), list[ProcessPoolExecutor]()
    room, others = available_memory(), set(multiprocessing.active_children())
    try:
        while waiting or running:
            while waiting and len(running) < most:
                memory = memory_of(waiting[0]) if memory_of else 0
                if running and memory + sum(job.memory for job in running.values()) > room:
                    break
                pool = idle.pop() if idle else _new_pool(most)
                try:
                    with _interrupts_held():
                        future = pool.submit(guarded, function, waiting[0])
                except BrokenExecutor:  # It died while idle, so no task is lost.
                    continue
                running[future] = _Running(waiting.popleft(), pool, memory)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task, pool, _ = running.pop(future)
                error = future.exception()
                if isinstance(error, BrokenExecutor):
                    yield task, Failure(_DIED)
                else:
                    idle.append(pool)
                    yield task, Failure(cause_of(error)) if error else future.result()
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        for pool in [*idle, *(job.pool for job in running.values())]:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold Ctrl-C back. A worker that starts meanwhile inherits that, and stays quiet."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _new_pool(count: int) -> ProcessPoolExecutor:
    threads = max(1, core_count() // count)
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start_worker, (threads,))


def _start_worker(threads: int) -> None:
    tune_process()
    os.environ.setdefault(THREADS_VARIABLE, str(threads))
    # The parent handles Ctrl-C, and then terminates its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _stop)


def _stop(_signal: int, _frame: object) -> None:
    remove_partial_files()
    os._exit(1)
