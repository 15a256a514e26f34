"""Run tasks here, on local processes or on a Dask cluster."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

from ..system.progress import watched_by
from ..system.threads import core_count, thread_limit
from .tasks import Failure, Result, Task, guarded

# A single task shows its progress only after this long, so that quick ones do not flicker.
_LONG_TASK_SECONDS = 1


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
    memory_of: Callable[[Task], int] = lambda _: 0,
) -> Iterator[tuple[Task, Result | Failure]]:
    """Yield each task with its result, as they finish.

    One task's failure does not stop the others.

    Unless `jobs` is given, only as many run at once as `memory_of` says there is room for.
    """
    workers = min(jobs or min(core_count(), thread_limit()), len(tasks))
    shows_progress = progress and _can_show_progress()
    if scheduler:
        from .cluster import run_on_cluster

        results = run_on_cluster(function, tasks, scheduler)
    elif workers > 1:
        from .workers import run_on_workers

        results = run_on_workers(function, tasks, workers, None if jobs else memory_of)
    else:
        run = _watched if shows_progress and len(tasks) == 1 else guarded
        results = ((task, run(function, task)) for task in tasks)
    with closing(results), _progress_bar(len(tasks), shows_progress) as advance:
        for finished in results:
            yield finished
            advance()


def _watched(function: Callable[[Task], Result], task: Task) -> Result | Failure:
    with progress_shown(True, "tile"):
        return guarded(function, task)


def _can_show_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_shown(wanted: bool, unit: str) -> Iterator[None]:
    """Count the parts that the work within reports, on a bar that shows only if it takes long."""
    if not (wanted and _can_show_progress()):
        yield
        return
    from tqdm import tqdm

    with tqdm(total=0, leave=False, unit=unit, delay=_LONG_TASK_SECONDS) as bar:

        def watch(added: int, finished: int) -> None:
            with bar.get_lock():
                bar.total += added
                bar.update(finished)

        with watched_by(watch):
            yield


@contextmanager
def _progress_bar(total: int, wanted: bool) -> Iterator[Callable[[], Any]]:
    if not wanted or total < 2:
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=total, leave=False, unit="job") as bar:
        yield bar.update
