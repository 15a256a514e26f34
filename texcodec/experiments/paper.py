"""Run the paper's experiments. Each gives a table, and may give figures."""

import io
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from .. import extension, fft
from ..api.functions import decode, encode
from ..container.sample_fields import pack_models
from ..errors import InputError
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..model.levels import LevelModel
from ..model.moments import Moments, measure
from ..model.stationary import StationaryModel
from ..model.stationary_fit import fit_stationary
from ..options import Method
from .markdown import machine, table

_PACKAGE = Path(__file__).parent.parent
# A wheel has the sample pictures inside it, and a checkout beside it.
IMAGES = next(filter(Path.is_dir, [_PACKAGE / "images"]), _PACKAGE.parent / "images")
# The number of angles at which a true spectrum is evaluated.
FINE = 8192
ANGLES = 2 * np.pi * np.arange(FINE) / FINE
# (radius, angle) of one of each conjugate pair; an angle of pi is a single real root.
POLES = (0.96, 0.4), (0.9, 1.1), (0.93, 1.9), (0.85, 2.6)
ZEROS = (0.9, 1.5), (0.8, np.pi)
# The (radius, angle) of the poles of the second channel in the block experiment.
SECOND_POLES = (0.8, 0.7), (0.85, 1.6), (0.7, 2.4)
# The regularisation of the cepstral fits.
LAMBDA = 1e-4

Roots = Sequence[tuple[float, float]]


class Outcome(NamedTuple):
    """Hold an experiment's heading, its table in Markdown, and its figures as PNG files by name."""

    heading: str
    text: str
    figures: dict[str, bytes]


def _png(save: Callable[[io.BytesIO], object]) -> bytes:
    save(output := io.BytesIO())
    return output.getvalue()


def polynomial(roots: Roots) -> np.ndarray:
    values = np.ones(FINE, complex)
    for radius, angle in roots:
        for root in [-radius] if angle == np.pi else radius * np.exp([1j * angle, -1j * angle]):
            values *= 1 - root * np.exp(-1j * ANGLES)
    return values


def scalar_spectrum(zeros: Roots) -> np.ndarray:
    return (np.abs(polynomial(zeros) / polynomial(POLES)) ** 2)[:, None, None]


def block_spectrum() -> np.ndarray:
    a = np.zeros((FINE, 2, 2), complex)
    a[:, 0, 0], a[:, 1, 1] = polynomial(POLES[1:]), polynomial(SECOND_POLES)
    a[:, 1, 0] = 0.5 * np.exp(-1j * ANGLES)
    return np.abs(polynomial(ZEROS))[:, None, None] ** 2 * np.linalg.inv(
        a.conj().swapaxes(1, 2) @ a
    )


def solve(truth: np.ndarray, order: int, half_period: int, arma: bool) -> tuple[np.ndarray, ...]:
    """Return the fitted spectrum's angles and values, and its relative error at each of them."""
    covariances = np.fft.ifft(truth, axis=0).real[: order + 1]
    period = 2 * half_period
    if arma:
        cepstrum = np.fft.ifft(np.linalg.slogdet(truth)[1]).real[1 : order + 1] / truth.shape[1]
        fit = extension.extend_with_cepstrum(
            covariances, cepstrum, period, regularisation=LAMBDA, tolerance=1e-9
        )
    else:
        fit = extension.maximum_entropy(covariances, period)
    true, found = truth[:: FINE // period][: half_period + 1], fit.spectrum()[: half_period + 1]
    error = np.linalg.norm(found - true, 2, axis=(1, 2)) / np.linalg.norm(true, 2, axis=(1, 2))
    return np.linspace(0, np.pi, half_period + 1), found, error


def spectra() -> Outcome:
    """Fit processes whose spectra are known, and measure the errors."""
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    first, second, third = figure.subplots(1, 3)
    sizes = [32, 64, 128, 256, 512, 1024]
    errors = [solve(scalar_spectrum(()), 8, size, False)[2].mean() for size in sizes]
    rows = [
        ("AR(8)", "AR(8)", size, f"{error:.1e}") for size, error in zip(sizes, errors, strict=True)
    ]
    first.loglog(sizes, errors, "o-")
    first.set(title="AR(8): mean relative error", xlabel="N")
    second.semilogy(
        ANGLES[: FINE // 2], scalar_spectrum(ZEROS)[: FINE // 2, 0, 0], "k--", label="true"
    )
    for name, truth, order, size, arma in [
        ("ARMA(8, 3)", scalar_spectrum(ZEROS), 12, 1024, False),
        ("ARMA(8, 3)", scalar_spectrum(ZEROS), 8, 128, True),
        ("2 x 2 ARMA(6, 3)", block_spectrum(), 12, 64, False),
        ("2 x 2 ARMA(6, 3)", block_spectrum(), 6, 32, True),
    ]:
        angles, found, error = solve(truth, order, size, arma)
        model = f"{'ARMA' if arma else 'AR'}({order})"
        axes, values = (second, found[:, 0, 0].real) if truth.shape[1] == 1 else (third, error)
        axes.semilogy(angles, values, label=f"{model}, N = {size}")
        rows.append((name, model, size, f"{error.mean():.1e}"))
    for axes, title in (second, "ARMA(8, 3): spectrum"), (third, "2 x 2: relative error"):
        axes.set(title=title, xlabel="angle")
        axes.legend()
    text = table(("True process", "Model", "N", "Mean relative error"), rows)
    figures = {"paper-spectra.png": _png(lambda file: figure.savefig(file, format="png", dpi=80))}
    return Outcome("Known spectra", text, figures)


def textures() -> Outcome:
    """Code three textures with the column model, at the paper's size."""
    rows, pictures = [], []
    fits: list[tuple[int | None, Method | None]] = [(125, "me"), (125, "arma"), (None, None)]
    for name in "grass", "sand", "leaves":
        source = np.array(Image.open(IMAGES / f"{name}.png").convert("L"))[:125, :176]
        planes, column = source[None] - source.mean(dtype=np.float32), [source]
        cells: list[str] = []
        for rank, method in fits:
            start = time.perf_counter()
            model, report = fit_columns(planes, source.size, 1, rank, method)
            seconds = time.perf_counter() - start
            data = encode(source, quality=0, model="columns", order=1, rank=rank, method=method)
            note = (
                f"{seconds:.1f} s, residual {report.residual:.0e}" if rank else f"rank {model.rank}"
            )
            cells.append(f"{len(data):,} B, {source.size / len(data):.1f}:1 ({note})")
            column += [] if method == "arma" else [decode(data)]
        rows.append((name, *cells))
        pictures.append(np.vstack([np.pad(p, 2, constant_values=255) for p in column]))
    sheet = Image.fromarray(np.hstack(pictures))
    head = "Texture", "Full rank, ME", "Full rank, ARMA", "Automatic rank"
    text = f"{table(head, rows)}\n\nTimes are of the fit, on {machine()}."
    figures = {"paper-textures.png": _png(lambda file: sheet.save(file, "PNG"))}
    return Outcome("Three textures at m = 125, N = 88, n = 1", text, figures)


def held_out_bits(model: StationaryModel, moments: Moments) -> float:
    """Return Whittle's negative log-likelihood of one plane in bits a pixel, up to a constant."""
    variance = model.factors(*fft.frequencies(moments.torus.shape))[1][0]
    misfit = moments.periodogram[..., 0, 0].real / variance + np.log(variance)
    return moments.torus.integrate(misfit) / 2 / np.log(2)


def arma_against_me(folder: Path) -> Outcome:
    """Fit both methods to the left half of each PNG texture, and score them on the right half."""
    if not any(folder.glob("*.png")):
        raise InputError(f"{folder}: the folder holds no PNG files")
    budgets, gains = (22, 30, 42, 58), []
    for path in sorted(folder.glob("*.png")):
        grey = np.array(Image.open(path).convert("L"))[..., None]
        planes = fit_channels(grey, (Map("", 1, 8),)).to_planes(grey)
        train, test = (measure(half) for half in np.array_split(planes, 2, axis=2))
        best, (down, across) = {}, train.torus.shape
        for method in "me", "arma":
            found = []
            for order in range(1, 7):
                for samples in 100, 300, 1000, 3000, 10000, 30000:
                    model = fit_stationary(train, samples, order, method)[0]
                    found.append(
                        (
                            held_out_bits(model, train),
                            held_out_bits(model, test),
                            len(pack_models([LevelModel((down, across), model)])),
                        )
                    )
            best[method] = [min(f for f in found if f[2] <= budget)[1] for budget in budgets]
        gains.append(np.subtract(best["me"], best["arma"]))
    rows = [
        (
            budget,
            f"{(gain > 0).sum()} of {len(gain)}",
            f"{np.median(gain):+.4f}",
            f"{gain.min():+.3f} to {gain.max():+.3f}",
        )
        for budget, gain in zip(budgets, np.transpose(gains), strict=True)
    ]
    text = table(("Bytes", "ARMA wins on", "Median gain, bits a pixel", "Range"), rows)
    return Outcome("ARMA against maximum entropy at equal bytes", text, {})


def run(name: str, folder: Path | None) -> Outcome:
    """Run the experiment "spectra", "textures" or "question". The last takes a folder."""
    if name == "question":
        return arma_against_me(folder or IMAGES)
    return spectra() if name == "spectra" else textures()
