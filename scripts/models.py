"""Measure the bytes of models' images at equal lit PSNR, against other codecs and release 2.2.

python scripts/models.py DATA WORK --earlier CHECKOUT [--half fitting] [MODEL ...]

CHECKOUT is a built clone of release 2.2. Each curve is kept in WORK, so a run can be resumed, and
WORK also gets pictures of the source, the default and a third of its bytes. It needs moderngl.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from data import pictures
from lit_judge import LitJudge
from model_peers import MODEL_PEERS, peer_points, with_our_sharing
from pages import DOCS, replace_part
from PIL import Image

from texcodec.gltf.convert import Workers, decode_images, encode_surveyed
from texcodec.gltf.document import Model, read_model
from texcodec.gltf.glb import write_glb
from texcodec.gltf.options import ModelOptions
from texcodec.gltf.survey import Survey, survey_of
from texcodec.gltf.table import describe_model
from texcodec.limits import MAX_PIXELS

QUALITIES = 22, 36, 50, 64, 78
EARLIER_QUALITIES = 20, 38, 58
SHARED = "AVIF with our fill and sharing"
# Each point has the images' bytes and the lit PSNR. Ours also have their share of the texels.
Curve = list[tuple[float, ...]]


class Trial:
    """Hold one model and its judge."""

    def __init__(self, data: Path, name: str, work: Path) -> None:
        self.path, self.work = next((data / "models" / name).glob("*.gl*")), work
        self.name, self.source = name, read_model(self.path)
        self.judge = LitJudge(data, self.source)

    def kept(self, what: str, measure: Callable[[], Curve]) -> Curve:
        path = self.work / f"{self.name} {what}.json"
        if not path.exists():
            path.write_text(json.dumps(measure()))
        return json.loads(path.read_text())

    def surveyed(self, tune: str) -> Survey:
        return survey_of(
            self.source, ModelOptions.among({"tune": tune, "drop_alternatives": True}), None
        )

    def coded(self, survey: Survey, **settings: object) -> Model:
        options = ModelOptions.among(settings)
        return read_model(encode_surveyed(self.source, survey, options, Workers(None)).data)

    def point(self, coded: Model) -> tuple[float, ...]:
        plain, _ = decode_images(coded, MAX_PIXELS, Workers())
        return _image_bytes(coded), self.judge.psnr(plain), _texels(coded) / _texels(self.source)

    @cached_property
    def for_psnr(self) -> tuple[Survey, list[Model]]:
        survey = self.surveyed("psnr")
        return survey, [self.coded(survey, tune="psnr", quality=each) for each in QUALITIES]

    def ours(self) -> Curve:
        return list(map(self.point, self.for_psnr[1]))

    def shared(self) -> Curve:
        survey, models = self.for_psnr
        return [with_our_sharing(models[QUALITIES.index(50)], survey, self.judge)]

    def for_look(self) -> Curve:
        """Return quality 50, the default and a third of its bytes, and draw the last two."""
        survey = self.surveyed("look")
        default = self.coded(survey)
        third = self.coded(
            survey, max_bytes=len(write_glb(default)) - _image_bytes(default) * 2 // 3
        )
        plain = [decode_images(each, MAX_PIXELS, Workers())[0] for each in (default, third)]
        rows = [self.judge.wanted, *map(self.judge.views, plain)]
        Image.fromarray(np.vstack(list(map(np.hstack, rows)))[..., :3]).save(
            self.work / f"{self.name}.png", compress_level=1
        )
        return list(map(self.point, (self.coded(survey, quality=50), default, third)))

    def earlier(self, checkout: Path, *flags: str) -> tuple[float, ...]:
        output = self.work.resolve() / "earlier.glb"
        words = [sys.executable, "-m", "texcodec", "gltf", self.path.resolve(), "-qfo", output]
        subprocess.run([*words, *flags], cwd=checkout, check=True)
        return self.point(read_model(output))


def _image_bytes(model: Model) -> int:
    return sum(map(len, set(model.images)))


def _texels(model: Model) -> int:
    return sum(np.prod(each.size) for each in describe_model(model, 0).images if each.video_memory)


def bytes_at(curve: Curve, psnr: float) -> float:
    """Return the fewest bytes at this PSNR, or NaN. Each scale's points rise, one after another."""
    sizes, scores = np.array(curve).T[:2]
    runs = np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(sizes) < 0) + 1)
    found = [np.interp(psnr, scores[run], np.log(sizes[run]), np.nan, np.nan) for run in runs]
    return float(np.exp(np.fmin.reduce(found)))


def ratio(ours: Curve, theirs: Curve) -> float:
    """Return the geometric mean of our bytes over theirs, across the PSNRs that both reach."""
    scores = np.arange(20, 60, 0.1) if len(theirs) > 1 else [theirs[0][1]]
    logs = np.log([bytes_at(ours, each) / bytes_at(theirs, each) for each in scores])
    return float(np.exp(logs[np.isfinite(logs)].mean())) if np.isfinite(logs).any() else np.nan


def row_of(trial: Trial, checkout: Path) -> dict[str, float]:
    def earlier() -> Curve:
        return [trial.earlier(checkout, "--tune=psnr", f"--quality={q}") for q in EARLIER_QUALITIES]

    ours = trial.kept("ours", trial.ours)
    curves = {
        n: trial.kept(n, partial(peer_points, n, trial.source, trial.judge)) for n in MODEL_PEERS
    }
    curves |= {SHARED: trial.kept(SHARED, trial.shared), "2.2": trial.kept("2.2", earlier)}
    (before,) = trial.kept("2.2 look", lambda: [trial.earlier(checkout, "--quality=50")])
    after, *_ = trial.kept("look", trial.for_look)
    _, scores, texels = np.array(ours).T
    return {name: ratio(ours, curve) for name, curve in curves.items()} | {
        "Texels": float(np.interp(before[1], scores, texels, right=np.nan)),
        "Quality 50, bytes": after[0] / before[0],
        "Quality 50, dB": after[1] - before[1],
    }


def table_of(rows: dict[str, dict[str, float]]) -> str:
    """Return the rows and their means. A column that lacks a value has no mean."""
    heads = list(next(iter(rows.values())))
    values = {name: list(row.values()) for name, row in rows.items()}
    *ratios, decibels = np.array(list(values.values())).T
    values["Mean"] = [*np.exp(np.log(ratios).mean(1)), decibels.mean()]
    lines = [["Model", *heads], ["---"] * (len(heads) + 1)]
    lines += [
        [n, *("none" if np.isnan(v) else f"{v:.2f}" for v in row)] for n, row in values.items()
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("models", nargs="*")
    parser.add_argument("--earlier", type=Path, required=True)
    parser.add_argument("--half", choices=["fitting", "scoring"], default="scoring")
    given = parser.parse_args()
    given.work.mkdir(exist_ok=True)
    listed = pictures(given.data, "models")
    half = [each.path.name for each in listed if each.is_for_fitting == (given.half == "fitting")]
    names = given.models or half
    table = table_of({n: row_of(Trial(given.data, n, given.work), given.earlier) for n in names})
    if given.models or given.half == "fitting":
        print(table)
    else:
        replace_part(DOCS / "results.md", "models", table)


if __name__ == "__main__":
    main()
