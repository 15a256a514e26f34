"""Redo the paper's experiments, and rewrite the figures and tables of docs/paper.md.

python scripts/paper.py [FOLDER]

FOLDER holds PNG textures for the ARMA question, by default images/.
"""

import sys
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pages import DOCS, ROOT, machine, replace_part, table
from PIL import Image

import texcodec
from texcodec import extension, fft
from texcodec.container.sample_fields import pack_models
from texcodec.model.channels import Map
from texcodec.model.channels_fit import fit_channels
from texcodec.model.columns_fit import fit_columns
from texcodec.model.levels import LevelModel
from texcodec.model.moments import Moments, measure
from texcodec.model.stationary import StationaryModel
from texcodec.model.stationary_fit import fit_stationary

PAGE = DOCS / "paper.md"
FIGURES = DOCS / "figures"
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


def polynomial(roots):
    values = np.ones(FINE, complex)
    for radius, angle in roots:
        for root in [-radius] if angle == np.pi else radius * np.exp([1j * angle, -1j * angle]):
            values *= 1 - root * np.exp(-1j * ANGLES)
    return values


def scalar_spectrum(zeros):
    return (np.abs(polynomial(zeros) / polynomial(POLES)) ** 2)[:, None, None]


def block_spectrum():
    a = np.zeros((FINE, 2, 2), complex)
    a[:, 0, 0], a[:, 1, 1] = polynomial(POLES[1:]), polynomial(SECOND_POLES)
    a[:, 1, 0] = 0.5 * np.exp(-1j * ANGLES)
    return np.abs(polynomial(ZEROS))[:, None, None] ** 2 * np.linalg.inv(
        a.conj().swapaxes(1, 2) @ a
    )


def solve(truth, order, half_period, arma):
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


def spectra() -> None:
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
    figure.savefig(FIGURES / "paper-spectra.png", dpi=80)
    replace_part(
        PAGE, "spectra", table(("True process", "Model", "N", "Mean relative error"), rows)
    )


def textures() -> None:
    rows, pictures = [], []
    for name in "grass", "sand", "leaves":
        source = np.array(Image.open(ROOT / "images" / f"{name}.png").convert("L"))[:125, :176]
        planes, cells, column = source[None] - source.mean(dtype=np.float32), [], [source]
        for rank, method in (125, "me"), (125, "arma"), (None, None):
            start = time.perf_counter()
            model, report = fit_columns(planes, source.size, 1, rank, method)
            seconds = time.perf_counter() - start
            data = texcodec.encode(
                source, quality=0, model="columns", order=1, rank=rank, method=method
            )
            note = (
                f"{seconds:.1f} s, residual {report.residual:.0e}" if rank else f"rank {model.rank}"
            )
            cells.append(f"{len(data):,} B, {source.size / len(data):.1f}:1 ({note})")
            column += [] if method == "arma" else [texcodec.decode(data)]
        rows.append((name, *cells))
        pictures.append(np.vstack([np.pad(p, 2, constant_values=255) for p in column]))
    Image.fromarray(np.hstack(pictures)).save(FIGURES / "paper-textures.png")
    head = "Texture", "Full rank, ME", "Full rank, ARMA", "Automatic rank"
    replace_part(PAGE, "textures", f"{table(head, rows)}\n\nTimes are of the fit, on {machine()}.")


def held_out_bits(model: StationaryModel, moments: Moments) -> float:
    """Return Whittle's negative log-likelihood of one plane in bits a pixel, up to a constant."""
    variance = model.factors(*fft.frequencies(moments.torus.shape))[1][0]
    misfit = moments.periodogram[..., 0, 0].real / variance + np.log(variance)
    return moments.torus.integrate(misfit) / 2 / np.log(2)


def arma_against_me(folder: Path) -> None:
    budgets, gains = (22, 30, 42, 58), []
    for path in sorted(folder.glob("*.png")):
        grey = np.array(Image.open(path).convert("L"))[..., None]
        planes = fit_channels(grey, (Map("", 1, 8),)).to_planes(grey)
        train, test = (measure(half) for half in np.array_split(planes, 2, axis=2))
        best = {}
        for method in "me", "arma":
            found = []
            for order in range(1, 7):
                for samples in 100, 300, 1000, 3000, 10000, 30000:
                    model = fit_stationary(train, samples, order, method)[0]
                    found.append(
                        (
                            held_out_bits(model, train),
                            held_out_bits(model, test),
                            len(pack_models([LevelModel(train.torus.shape, model)])),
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
    replace_part(
        PAGE,
        "question",
        table(("Bytes", "ARMA wins on", "Median gain, bits a pixel", "Range"), rows),
    )


if __name__ == "__main__":
    FIGURES.mkdir(exist_ok=True)
    spectra()
    textures()
    arma_against_me(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "images")
