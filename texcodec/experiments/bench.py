"""Runs every codec on every file, and keeps each finished piece so that a run can resume."""

import base64
import hashlib
import io
import json
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ..batch.executor import run_tasks
from ..batch.plan import find_files
from ..batch.tasks import Failure
from ..errors import InputError
from ..imagefiles.read import read_image
from ..imagefiles.suffixes import IMAGE_SUFFIXES
from ..limits import MAX_PIXELS
from ..system.storage import write_files
from . import metrics
from .codecs import Codec
from .comparison import sizes
from .fingerprint import code_fingerprint
from .report import as_csv, as_html
from .rows import Row

# The side of the crops in a report, in pixels.
CROP = 128
_PARTS = "parts"


@dataclass(frozen=True)
class Task:
    name: str
    path: Path
    codec: Codec
    rates: tuple[float, ...]
    plugins: tuple[str, ...]

    def key(self) -> str:
        """Return a digest that changes with anything that would change the rows."""
        content = b""
        with suppress(OSError):
            content = self.path.read_bytes()
        settings = repr(
            (self.name, self.codec, self.rates, self.plugins, code_fingerprint(self.plugins))
        )
        return hashlib.sha256(settings.encode() + content).hexdigest()[:24]


def measure(task: Task) -> list[Row]:
    original = task.path.read_bytes()
    source, plugins = read_image(original, MAX_PIXELS).pixels, metrics.load_plugins(task.plugins)
    rows = []
    for encoded in task.codec.encodings(source, task.rates):
        start = time.perf_counter()
        decoded = task.codec.decode(encoded.data, source.shape[:2])
        seconds = time.perf_counter() - start
        rows.append(
            {"setting": encoded.setting, "target_bpp": encoded.rate}
            | sizes(len(encoded.data), source, len(original))
            | {"scores": metrics.score(source, decoded, plugins), "encode_seconds": encoded.seconds}
            | {"decode_seconds": seconds, "crop": _crop(decoded), "source_crop": _crop(source)}
        )
    return rows


def _crop(pixels: np.ndarray) -> str:
    top, left = (max(0, side - CROP) // 2 for side in pixels.shape[:2])
    crop = pixels[top : top + CROP, left : left + CROP]
    output = io.BytesIO()
    Image.fromarray((crop >> 8 * (crop.itemsize - 1)).astype(np.uint8)).save(output, "PNG")
    return base64.b64encode(output.getvalue()).decode()


class Bench:
    def __init__(
        self,
        inputs: list[Path],
        folder: Path,
        codecs: list[Codec],
        rates: tuple[float, ...],
        plugins: tuple[str, ...],
        force: bool,
    ) -> None:
        self._folder, self._force = folder, force
        self.metrics = [*metrics.BUILT_IN, *metrics.load_plugins(plugins)]
        places = dict(find_files(inputs, IMAGE_SUFFIXES, skip=folder))
        unique = len(set(places.values())) == len(places)
        self.files = {
            (place if unique else path).as_posix(): path for path, place in places.items()
        }
        tasks = (
            Task(n, p.absolute(), c, rates, plugins) for n, p in self.files.items() for c in codecs
        )
        self._tasks = [(task, folder / _PARTS / f"{task.key()}.json") for task in tasks]
        self._errors: dict[Path, str] = {}
        for report in folder / "results.csv", folder / "index.html":
            if report.exists() and not force and not (folder / _PARTS).is_dir():
                raise InputError(
                    f"{report} exists and is not from an earlier run; --force overwrites it"
                )
        (folder / _PARTS).mkdir(parents=True, exist_ok=True)

    def measure(
        self, jobs: int | None, scheduler: str | None, progress: bool
    ) -> Iterator[tuple[str, str]]:
        """Do what is not done yet. Yields the file and the cause of each failure."""
        parts = {id(task): part for task, part in self._tasks}
        pending = [task for task, part in self._tasks if self._force or _stored(part) is None]
        for task, result in run_tasks(measure, pending, jobs, scheduler, progress):
            if isinstance(result, Failure):
                self._errors[parts[id(task)]] = result.cause
                yield task.name, result.cause
            else:
                write_files({parts[id(task)]: json.dumps(result).encode()}, force=True)

    def rows(self) -> list[Row]:
        return [
            {"file": task.name, "codec": task.codec.name} | row
            for task, part in self._tasks
            for row in (
                [{"error": self._errors[part]}] if part in self._errors else _stored(part) or []
            )
        ]

    def write_report(self) -> None:
        rows = self.rows()
        files = {
            "results.csv": as_csv(rows, self.metrics),
            "index.html": as_html(rows, self.metrics),
        }
        write_files(
            {
                self._folder / name: text.encode(errors="backslashreplace")
                for name, text in files.items()
            },
            force=True,
        )


def _stored(part: Path) -> list[Row] | None:
    try:
        return json.loads(part.read_bytes())
    except (OSError, ValueError):
        return None
