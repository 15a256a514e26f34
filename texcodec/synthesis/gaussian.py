"""Make Gaussian samples of the stationary model, on a torus of any size."""

import numpy as np

from .. import fft
from ..model.stationary import StationaryModel
from ..system.threads import row_chunks, thread_map
from .noise import complex_normal


def white_rows(seed: int, stream: int, shape: tuple[int, int], rows: slice) -> np.ndarray:
    """Return rows of a half spectrum which `to_field` turns into unit white noise."""
    columns = shape[1] // 2 + 1
    noise = complex_normal(seed, stream, rows.start * columns, (rows.stop - rows.start) * columns)
    noise *= np.sqrt(shape[0] * shape[1] / 2).item()
    return noise.reshape(-1, columns)


def to_field(spectrum: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Invert a random half spectrum, after making its self-mirrored columns Hermitian."""
    for column in {0, shape[1] // 2 * (shape[1] % 2 == 0)}:
        values = spectrum[:, column]
        spectrum[:, column] = (values + np.roll(values[::-1], 1).conj()) / np.sqrt(2)
    return fft.inverse_real(spectrum, shape)


def sample_stationary(
    model: StationaryModel, shape: tuple[int, int], seed: int, centred: bool = True
) -> np.ndarray:
    """Return planes with spectrum P / Q. If `centred`, each has a mean of exactly zero."""
    down, across = fft.frequencies(shape)
    # A plane's half spectrum and its samples take turns in one buffer.
    buffer = np.empty((model.planes, shape[0] * 2 * len(across)), np.float32)
    spectra = buffer.view(np.complex64).reshape(model.planes, shape[0], len(across))

    def colour(rows: slice) -> None:
        weights, variances = model.factors(down[rows], across)
        for plane, variance in enumerate(variances):
            values = white_rows(seed, plane, shape, rows) * np.sqrt(variance.astype(np.float32))
            for earlier in (i for i in range(plane) if (plane, i) in weights):
                values -= weights[plane, earlier].astype(np.complex64) * spectra[earlier, rows]
            spectra[plane, rows] = values

    thread_map(colour, row_chunks(shape[0], len(across), elements=1 << 15))
    if centred:
        spectra[:, 0, 0] = 0
    planes = buffer[:, : shape[0] * shape[1]].reshape(model.planes, *shape)
    thread_map(lambda j: planes.__setitem__(j, to_field(spectra[j], shape)), range(model.planes))
    return planes
