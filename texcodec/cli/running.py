"""Run a command's jobs, and report each as it ends."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

import typer

from ..batch.executor import run_tasks
from ..batch.jobs import Record
from ..batch.plan import Job
from ..batch.tasks import Failure
from ..errors import InputError
from ..system.storage import STANDARD_STREAM
from .messages import complain, form_text, say, say_json

_NEW_CANVAS = ", a new canvas of the same stuff at the same scale; for a smaller copy, use --level"


class Worker(Protocol):
    def memory(self, job: Job, /) -> int: ...

    def __call__(self, job: Job, /) -> Record: ...


def file_lines(template: str, record: Record) -> list[str]:
    """Return the lines that report one job.

    A single picture's meaning goes on its line, and a material's maps get a line each.
    """
    meanings, ending = record.get("taken_for", {}), ", lossless" * record.get("lossless", False)
    ending += _NEW_CANVAS * record.get("new_canvas", False)
    if "" in meanings:
        lines = [f"{template.format_map(record)}, as {meanings['']}{ending}"]
    else:
        lines = [template.format_map(record) + ending]
        lines += [f"  {name}: {text}" for name, text in meanings.items()]
    if "reason" in record:
        lines.append(f"  endless {form_text(record['form'], record['along'])}: {record['reason']}")
    return lines


def run_jobs(
    function: Worker,
    work: list[Job],
    jobs: int | None,
    scheduler: str | None,
    lines_of: Callable[[Record], list[str]],
    quiet: bool,
    as_json: bool,
    left_out: Sequence[Path] = (),
) -> None:
    """Run the jobs, and end with a summary, which names the images that were `left_out`."""
    piped = work[0].target == STANDARD_STREAM
    if scheduler and (piped or STANDARD_STREAM in work[0].sources):
        raise InputError("- cannot be used with --scheduler")
    talkative, records = not (quiet or as_json), {}

    def note(job: Job, result: Record | Failure) -> None:
        if isinstance(result, Failure):
            complain(f"{job.name}: {result.cause}")
            result = {"status": "failed", "error": result.cause}
        records[job] = {"input": job.name, "output": str(job.target)} | result
        if talkative and result["status"] == "ok":
            for text in lines_of(records[job]):
                say(text, to_stderr=piped)
            if "note" in result:
                complain(f"{job.name}: {result['note']}")

    for job in work:
        if job.problem:
            note(job, Failure(job.problem))
    sent = {job.for_cluster() if scheduler else job: job for job in work if not job.problem}
    for job, result in run_tasks(function, list(sent), jobs, scheduler, not quiet, function.memory):
        note(sent[job], result)
    counts = Counter(record["status"] for record in records.values())
    if as_json:
        totals = {status: counts[status] for status in ("ok", "skipped", "failed")}
        unread = {"left_out": list(map(str, left_out))} if left_out else {}
        say_json({"files": [records[job] for job in work], **totals, **unread}, to_stderr=piped)
    elif talkative and (len(work) > 1 or counts["skipped"] or left_out):
        for path in left_out:
            complain(f"{path}: its format is not read, so it is left out; save it as PNG or TIFF")
        summary = (
            f"{counts['ok']} written, {counts['skipped']} up to date, {counts['failed']} failed"
        )
        say(summary + f", {len(left_out)} left out" * bool(left_out))
    if counts["failed"]:
        raise typer.Exit(1)
