"""Running tasks here, on local processes or on a Dask cluster, through `concurrent.futures`."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import InputError, TexcodecError
from ..process import tune_process
from ..progress import watched_by
from ..storage import remove_partial_files
from ..threads import THREADS_VARIABLE, core_count

Task = TypeVar("Task")
Result = TypeVar("Result")
_LONG_TASK_SECONDS = 1


@dataclass(frozen=True)
class Failure:
    cause: str


def cause_of(error: BaseException) -> str:
    """One line for a user."""
    if isinstance(error, TexcodecError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    if isinstance(error, MemoryError):
        return "not enough memory"
    if isinstance(error, BrokenExecutor):
        return "a worker process died, perhaps for lack of memory; try fewer --jobs"
    return f"unexpected {type(error).__name__}: {error}"


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> Iterator[tuple[Task, Result | Failure]]:
    """Each task with its result, as they finish. One task's failure does not stop the others."""
    workers = min(jobs or core_count(), len(tasks))
    with _progress_bar(len(tasks), progress) as advance:
        if scheduler is None and workers <= 1:
            guarded = (
                _watched
                if progress and len(tasks) == 1 and sys.stderr and sys.stderr.isatty()
                else _guarded
            )
            for task in tasks:
                yield task, guarded(function, task)
                advance()
            return
        with _dask(scheduler) if scheduler else _processes(workers) as executor:
            futures = {executor.submit(_guarded, function, task): task for task in tasks}
            for future in as_completed(futures):
                error = future.exception()
                yield futures[future], Failure(cause_of(error)) if error else future.result()
                advance()


def _guarded(function: Callable[[Task], Result], task: Task) -> Result | Failure:
    try:
        return function(task)
    except Exception as error:
        return Failure(cause_of(error))


def _watched(function: Callable[[Task], Result], task: Task) -> Result | Failure:
    """With a bar that counts tiles, which shows only if the task is a long one."""
    from tqdm import tqdm

    with tqdm(total=0, leave=False, unit="tile", delay=_LONG_TASK_SECONDS) as bar:

        def watch(added: int, finished: int) -> None:
            with bar.get_lock():
                bar.total += added
                bar.update(finished)

        with watched_by(watch):
            return _guarded(function, task)


@contextmanager
def _progress_bar(total: int, wanted: bool) -> Iterator[Callable[[], Any]]:
    if not wanted or total < 2:
        yield lambda: None
        return
    from tqdm import tqdm

    # With `disable=None` it shows on a terminal only.
    with tqdm(total=total, disable=None, leave=False, unit="job") as bar:
        yield bar.update


def _start_worker(threads: int) -> None:
    tune_process()
    os.environ.setdefault(THREADS_VARIABLE, str(threads))
    # The parent handles Ctrl-C, and then terminates its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _stop)


def _stop(_signal: int, _frame: object) -> None:
    remove_partial_files()
    os._exit(1)


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context, others = multiprocessing.get_context("spawn"), set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _start_worker, (max(1, core_count() // workers),))
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the dask extra: pip install distributed") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
    with client:
        yield client.get_executor(pure=False)
