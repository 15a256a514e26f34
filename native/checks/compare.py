"""Check that a build of dump.c gives the golden pixels and headers, and keeps to every bound.

python native/checks/compare.py COMMAND...
"""

import ctypes
import json
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from texcodec.limits import MAX_CHANNELS
from texcodec.native.decoder import Header, MapMeaning, Request, request_for

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from reference import endless
from reference.fields import sections
from support import bounds, by_name
from support.golden_crops import crops
from support.golden_views import HEADERS, MEANINGS, VIEWS, facts_of, is_golden, view_path
from support.samples import GOLDEN, aligned


class Question(ctypes.Structure):
    _fields_ = (
        ("request", Request),
        ("file_size", ctypes.c_uint32),
        ("uses_workers", ctypes.c_uint32),
        ("level", ctypes.c_uint32),
        ("stride_sign", ctypes.c_int32),
        ("stride_change", ctypes.c_int32),
    )


class Answer(ctypes.Structure):
    _fields_ = (
        ("status", ctypes.c_uint32),
        ("sample_bytes", ctypes.c_uint32),
        ("table", ctypes.c_uint32 * 4),
        ("header", Header),
        ("meanings", MapMeaning * MAX_CHANNELS),
    )

    def in_words(self) -> list[str]:
        maps = self.header.maps[: self.header.map_count]
        return [str(self.meanings[m].of(item.channels)) for m, item in enumerate(maps)]


@dataclass(frozen=True)
class Case:
    name: str
    data: bytes
    request: Request
    status: int = bounds.OK
    pixels: np.ndarray | None = None
    header: list[Any] | None = None
    stride: tuple[int, int] = (1, 0)
    meanings: list[str] | None = None
    level: int = 0
    table: list[int] | None = None
    is_crop: bool = False  # It is too small for the golden files' limit on the mean difference.

    def passes(self, questions: IO[bytes], answers: IO[bytes]) -> bool:
        is_view = self.header is None
        questions.write(
            bytes(Question(self.request, len(self.data), is_view, self.level, *self.stride))
        )
        questions.write(self.data)
        questions.flush()
        answer = Answer.from_buffer_copy(answers.read(ctypes.sizeof(Answer)))
        samples = answers.read(answer.sample_bytes)
        if self.meanings not in (None, answer.in_words()) or self.table not in (
            None,
            answer.table[:],
        ):
            return False
        if answer.status != self.status or self.pixels is None:
            return answer.status == self.status
        pixels = aligned(list(self._maps(answer.header, samples)))
        if self.is_crop:
            return np.abs(pixels.astype(int) - self.pixels).max() <= 1
        has_golden_header = is_view or facts_of(answer.header) == self.header
        return has_golden_header and is_golden(pixels, self.pixels, self.name)

    def _maps(self, header: Header, samples: bytes) -> Iterator[np.ndarray]:
        for item in header.maps[: header.map_count]:
            sized = self.request if self.request.width else item
            shape = *(max(n >> self.level, 1) for n in (sized.height, sized.width)), item.channels
            own = np.frombuffer(samples, f"<u{item.depth // 8}", np.prod(shape)).reshape(shape)
            samples = samples[own.nbytes :]
            yield own


def golden_file(name: str) -> bytes:
    return (GOLDEN / "2" / f"{name}.txc").read_bytes()


def request_of(options: dict[str, Any]) -> Request:
    x, y, width, height = options.get("window") or (0, 0, *options.get("size", (0, 0)))
    origin = (y, x) if "window" in options else None
    seed, grain, is_endless = options.get("seed", 0), options.get("grain"), "endless" in options
    return request_for((height, width), origin, seed, grain, is_endless)


def table_of(data: bytes, header: list[Any]) -> list[int]:
    """Return, by the spec, a sum of the endless table's bytes and the members of txc_endless."""
    width, height, is_picture, *_ = header[0]
    section = sections(data).get(5)
    if is_picture and not section:
        return [0] * 4
    table = endless.read_table(sections(data)) if section else endless.plain_table((height, width))
    values = endless.as_texture(table).ravel()
    total = int(values @ np.arange(1, len(values) + 1)) % 2**32
    return [total, table.axes[1].size, table.axes[0].size, len(values) // 1024]


def all_cases() -> list[Case]:
    headers, meanings = (json.loads(path.read_text()) for path in (HEADERS, MEANINGS))
    whole = [
        Case(
            name,
            golden_file(name),
            Request(),
            pixels=np.load(path)["pixels"],
            header=header,
            meanings=meanings[name],
            table=table_of(golden_file(name), header),
        )
        for name, header in headers.items()
        if "columns" not in (path := GOLDEN / "2" / f"{name}.npz").name
    ]
    views = [
        Case(
            path.stem,
            golden_file(name),
            request_of(options),
            pixels=np.load(path)["pixels"],
            level=options.get("level", 0),
        )
        for name, options in VIEWS
        for path in [view_path(name, options)]
    ]
    views += [
        Case(f"{name} {options}", golden_file(name), request_of(options), pixels=crop, is_crop=True)
        for name, options, crop in crops()
    ]
    files = [Case(name, data, Request(), status) for name, data, status in bounds.cases()]
    files += [Case(name, data, Request(), meanings=[m]) for name, data, m in by_name.cases()]
    requests = [
        Case(
            f"{options} {stride}",
            data,
            request_of(options),
            status,
            stride=stride,
            level=options.get("level", 0),
        )
        for data, options, stride, status in bounds.requests()
    ]
    return [*sorted(whole + views, key=lambda case: np.size(case.pixels)), *files, *requests]


def first_failure(
    command: list[str], cases: Iterable[Case], seconds: float, **how: Any
) -> Case | None:
    """Return the first case that fails. A crash, or taking over `seconds` in all, fails it."""
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **how)
    assert process.stdin and process.stdout
    (timer := threading.Timer(seconds, process.kill)).start()
    try:
        for case in cases:
            if not case.passes(process.stdin, process.stdout):
                return case
    except (OSError, ValueError, LookupError, ArithmeticError):
        return case
    finally:
        timer.cancel()
        process.kill()
        process.communicate()
    return None


if __name__ == "__main__":
    failure = first_failure(sys.argv[1:], cases := all_cases(), seconds=600)
    print(
        f"{Path(sys.argv[-1]).name}:", f"fails {failure.name}" if failure else f"{len(cases)} cases"
    )
    sys.exit(bool(failure))
