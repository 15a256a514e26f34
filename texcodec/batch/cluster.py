"""Run tasks on a Dask cluster, which may stop at any time."""

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from ..errors import InputError
from ..system.process import is_ours
from .tasks import Failure, Result, Task, cause_of, guarded

# A scheduler that is silent for longer counts as gone.
_TIMEOUT_SECONDS = 10
# The wait between checks that the scheduler still runs.
_POLL_SECONDS = 0.5
_STOPPED = "the Dask scheduler stopped before its result came back"


def run_on_cluster(
    function: Callable[[Task], Result], tasks: Sequence[Task], address: str
) -> Generator[tuple[Task, Result | Failure], None, None]:
    pending, finished = dict(enumerate(tasks)), SimpleQueue[tuple[int, Any]]()
    with _client(address) as client:
        futures = []
        with suppress(Exception):  # What could not be sent stays pending.
            for index, task in pending.items():
                futures.append(client.submit(guarded, function, task, pure=False))
                futures[-1].add_done_callback(
                    lambda done, n=index: finished.put((n, _result(done)))
                )
        while len(tasks) - len(pending) < len(futures):
            try:
                index, result = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                if client.status != "running":
                    break
            else:
                yield pending.pop(index), result
    yield from ((task, Failure(_STOPPED)) for task in pending.values())


def _result(future: Any) -> Any:
    try:
        return future.result(timeout=_TIMEOUT_SECONDS)
    except BaseException as error:  # Cancellation is no Exception in some versions of Dask.
        if type(error).__name__ == "KilledWorker":
            return Failure("its Dask worker died, perhaps for lack of memory")
        return Failure(cause_of(error) if future.status == "error" else _STOPPED)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs the dask extra: pip install distributed") from None
    if is_ours():
        # Dask logs a lost connection with tracebacks, and we report it by file.
        logging.disable()
    try:
        client = Client(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=_POLL_SECONDS * 4)
