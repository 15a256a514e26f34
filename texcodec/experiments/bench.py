"""Run every codec on every file, and keep each finished piece so that a run can resume."""

import base64
import hashlib
import io
import itertools
import json
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ..batch.archives import is_zip
from ..batch.executor import run_tasks
from ..batch.plan import Job, by_tile, find_files, plan_material
from ..batch.preparing import load_source
from ..batch.tasks import Failure
from ..errors import InputError
from ..imagefiles.raster import as_rgba
from ..imagefiles.suffixes import IMAGE_SUFFIXES
from ..options import Options
from ..peers.peer import bytes_at
from ..system.storage import write_files
from . import metrics
from .codecs import Codec
from .comparison import Scores, score_views, sizes
from .fingerprint import code_fingerprint
from .lighting import lit_views
from .report import as_csv, as_html
from .rows import Row

# The side of the crops in a report, in pixels.
CROP = 192
# Places for a crop, each way.
_CROPS_TRIED = 5
_PARTS = "parts"


@dataclass(frozen=True)
class Task:
    name: str
    job: Job
    is_material: bool
    codec: Codec
    rates: tuple[float, ...]
    plugins: tuple[str, ...]

    def key(self) -> str:
        """Return a digest that changes with anything that would change the rows."""
        content = b""
        with suppress(OSError):
            content = b"".join(map(Path.read_bytes, self.job.sources))
        settings = repr(
            (self.name, self.codec, self.rates, self.plugins, code_fingerprint(self.plugins))
        )
        return hashlib.sha256(settings.encode() + content).hexdigest()[:24]


def measure(task: Task) -> list[Row]:
    """Return a row for each encoding. A material's is of the lit surface, and each map gets one."""
    rasters, _ = load_source(task.job, Options(), task.is_material)
    sources, plugins = (
        {n: each.pixels for n, each in rasters.items()},
        metrics.load_plugins(task.plugins),
    )
    source_size = sum(path.stat().st_size for path in task.job.sources)
    lit, rows = [] if "" in rasters else lit_views(rasters), []
    for encoded in task.codec.encodings(rasters, task.rates):
        start = time.perf_counter()
        decoded = task.codec.decode_maps(encoded.files, sources)
        facts: Row = {
            "decode_seconds": time.perf_counter() - start,
            "encode_seconds": encoded.seconds,
        }
        facts |= {"setting": encoded.setting, "target_bpp": encoded.rate, "note": encoded.note}
        facts["target_bytes"] = round(bytes_at(encoded.rate or 0, sources))
        facts |= sizes(encoded.size, sources.values(), source_size)
        if lit:
            views = lit_views(
                {
                    n: p._replace(pixels=metrics.in_layout_of(decoded[n], p.pixels))
                    for n, p in rasters.items()
                }
            )
            rows.append(facts | _scored(lit[0], views[0], score_views(lit, views, plugins)))
        for name, source in sources.items():
            scores = metrics.score(source, decoded[name], plugins, has_distance=not lit)
            rows.append(facts | {"map": name} | _scored(source, decoded[name], scores))
    return rows


def _scored(source: np.ndarray, decoded: np.ndarray, scores: Scores) -> Row:
    corner = _busiest_corner(source)
    return {"scores": scores, "crop": _crop(decoded, corner), "source_crop": _crop(source, corner)}


def _busiest_corner(source: np.ndarray) -> tuple[int, int]:
    """Return the top and left of the crop with most detail that is seen."""
    rgba = as_rgba(source)

    def detail(corner: tuple[int, int]) -> float:
        crop = rgba[corner[0] :, corner[1] :][:CROP:4, :CROP].astype(np.float32)
        return float(np.abs(np.diff(crop[..., :3] * crop[..., 3:], axis=1)).sum())

    starts = (
        np.linspace(0, max(side - CROP, 0), _CROPS_TRIED, dtype=int) for side in rgba.shape[:2]
    )
    return max(itertools.product(*starts), key=detail)


def _crop(pixels: np.ndarray, corner: tuple[int, int]) -> str:
    crop = pixels[corner[0] :, corner[1] :][:CROP, :CROP]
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
        is_material: bool = False,
    ) -> None:
        self._folder, self._force = folder, force
        self._measures = metrics.measures_with(metrics.load_plugins(plugins))
        self._lossy_codecs = [each.name for each in codecs if not each.settings.get("lossless")]
        self.files = _materials(inputs) if is_material else _pictures(inputs, folder)
        tasks = (
            Task(name, job.for_cluster(), is_material, codec, rates, plugins)
            for name, job in self.files.items()
            for codec in codecs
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
            "results.csv": as_csv(rows, [each.name for each in self._measures]),
            "index.html": as_html(rows, self._measures, self._lossy_codecs),
        }
        write_files(
            {
                self._folder / name: text.encode(errors="backslashreplace")
                for name, text in files.items()
            },
            force=True,
        )


def _pictures(inputs: list[Path], folder: Path) -> dict[str, Job]:
    """Return a job for each image, by its name in the report."""
    places = dict(find_files(inputs, IMAGE_SUFFIXES, skip=folder))
    unique = len(set(places.values())) == len(places)
    return {
        (place if unique else path).as_posix(): Job((path,), path) for path, place in places.items()
    }


def _materials(inputs: list[Path]) -> dict[str, Job]:
    """Return a job for each folder or zip file, and one for any loose maps together."""
    whole = [path for path in inputs if path.is_dir() or is_zip(path)]
    groups = [*([path] for path in whole), [path for path in inputs if path not in whole]]
    jobs = (job for group in groups if group for job in plan_material(group, None, IMAGE_SUFFIXES))
    return {f"{each.name} {each.tile}".strip(): each for job in jobs for each in by_tile(job)}


def _stored(part: Path) -> list[Row] | None:
    try:
        return json.loads(part.read_bytes())
    except (OSError, ValueError):
        return None
