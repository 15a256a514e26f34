"""Plots a file's model: its spectrum, its lags, and where the bytes went."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..api.describing import ANY_SIZE, describe
from ..decoder.opening import open_file
from ..errors import InputError
from ..model.columns import ColumnModel
from ..model.integer_math import OCTAVE, TURN
from ..model.stationary import LAGS, StationaryModel
from ..native.decoder import model_spectrum

_FORMATS = (".png", ".svg", ".pdf")


def plot_model(data: bytes, suffix: str) -> bytes:
    if suffix.lower() not in _FORMATS:
        raise InputError(f"--plot writes one of {' '.join(_FORMATS)}")
    file = open_file(data, ANY_SIZE)
    figure = Figure(figsize=(13, 4), layout="constrained")
    spectrum, lags, sizes = figure.subplots(1, 3)
    if isinstance(file.model, StationaryModel):
        _stationary(file.model, spectrum, lags)
    elif file.model:
        _columns(file.model, spectrum, lags)
    elif describe(data).levels:
        _finest_level(data, spectrum, lags)
    if lines := getattr(file, "lines", None):
        down, across = (lines.cycles / lines.period).T
        spectrum.plot(np.r_[across, -across], np.r_[down, -down], "r.", markersize=2, label="lines")
        spectrum.legend(loc="upper right")
    spectrum.set(
        title="Spectrum of the first plane (dB)", xlabel="cycles a pixel across", ylabel="down"
    )
    sections = describe(data).sections
    sizes.bar_label(sizes.barh(list(sections), list(sections.values())), fmt="{:,.0f}", padding=2)
    sizes.set(title=f"{len(data):,} bytes", xlim=(0, 1.2 * max(sections.values())))
    sizes.invert_yaxis()
    output = io.BytesIO()
    figure.savefig(output, format=suffix[1:].lower(), dpi=90)
    return output.getvalue()


def _show(axes: Axes, values: np.ndarray, extent: tuple[float, float, float, float] | None) -> None:
    axes.figure.colorbar(axes.imshow(values, extent=extent, aspect="auto"), ax=axes)


def _magnitudes(values: np.ndarray) -> np.ndarray:
    return np.log10(np.where(values != 0, np.abs(values), np.nan))


def _finest_level(data: bytes, spectrum: Axes, lags: Axes) -> None:
    variances, norms = model_spectrum(data)
    _show(spectrum, 10 * np.log10(variances), (-0.5, 0.5, 0.5, -0.5))
    edge = len(norms) / 2
    _show(lags, _magnitudes(norms), (-edge, edge, edge, -edge))
    lags.set(title="log10 |Q_k| at the finest scale", xlabel="lag across", ylabel="down")


def _stationary(model: StationaryModel, spectrum: Axes, lags: Axes) -> None:
    frequencies = np.linspace(-0.5, 0.5, 257)
    _show(
        spectrum,
        10 * np.log10(model.factors(frequencies, frequencies)[1][0]),
        (-0.5, 0.5, 0.5, -0.5),
    )
    q, reach = model.blocks[0], model.order
    norms = np.zeros((2 * reach + 1, 2 * reach + 1))
    for sign in 1, -1:
        norms[*(reach + sign * LAGS[: len(q)]).T] = np.linalg.norm(q, axis=(1, 2))
    edge = reach + 0.5
    _show(lags, _magnitudes(norms), (-edge, edge, edge, -edge))
    if model.is_arma:
        down, across = LAGS[: model.lag_counts.numerator].T
        lags.plot(np.r_[across, -across], np.r_[down, -down], "wo", mec="k", label="lags of P")
        lags.legend(loc="upper right")
    lags.set(title="log10 |Q_k|", xlabel="lag across", ylabel="down")


def _columns(model: ColumnModel, spectrum: Axes, lags: Axes) -> None:
    frequencies = np.arange(0, TURN // 2, 4)
    _show(
        spectrum, model.log_variance(0, frequencies, frequencies) / OCTAVE * 3.01, (0, 0.5, 0.5, 0)
    )
    _show(lags, _magnitudes(np.hstack(list(model.blocks))), None)
    lags.set(title="log10 |Q_0 .. Q_n| of the dense block, in stored units")
