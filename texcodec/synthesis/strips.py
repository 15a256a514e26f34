"""Make Gaussian samples of the column model."""

import numpy as np

from .. import fft
from ..errors import CorruptError
from ..extension.symbols import adjoint
from ..limits import check_blocks
from ..model.columns import P_FLOOR, P_ONE, Q_FLOOR, ColumnModel, cosine_basis, even_values
from ..system.threads import row_chunks
from .noise import normal


def sample_columns(model: ColumnModel, shape: tuple[int, int], seed: int) -> np.ndarray:
    """Return planes that are periodic across.

    A height of `model.strip` is one realisation of the paper's process. Any other is made of
    independent strips that overlap by half and wrap round, with weights that keep the variance.
    """
    (height, width), strip = shape, model.strip
    check_blocks(model.rank, model.order, width)
    count = 1 if height == strip else min(height, -(-2 * height // strip))
    series = normal(seed, 0, (count, model.planes * strip, width))
    _colour(model, series)
    basis = cosine_basis(strip).T.astype(np.float32)
    window = np.sin(np.pi * (np.arange(strip, dtype=np.float32) + 0.5) / strip)[:, None]
    planes, power = np.zeros((model.planes, *shape), np.float32), np.zeros((height, 1), np.float32)
    for index, components in enumerate(series):
        rows = window * (basis @ components.reshape(model.planes, strip, width))
        for start in range(0, strip, height):
            part = slice(start, min(start + height, strip))
            positions = (index * height // count + np.arange(strip)[part]) % height
            planes[:, positions] += rows[:, part]
            power[positions] += window[part] ** 2
    planes /= np.sqrt(power)
    return planes


def _colour(model: ColumnModel, series: np.ndarray) -> None:
    """Filter white (strip, component, time) series in place."""
    width = series.shape[-1]
    frequencies = np.fft.rfftfreq(width)
    gain = np.maximum(even_values(model.diagonal, frequencies), Q_FLOOR) ** -0.5
    numerator = np.sqrt(np.maximum(even_values(model.p, frequencies), P_FLOOR) / P_ONE)
    gain[model.coupled] = numerator
    gain *= 2.0 ** (-model.exponents[:, None] / 4)
    coupled = fft.forward_real(series[:, model.coupled], 1).T
    for part in row_chunks(len(frequencies), model.rank * max(model.rank, len(series)), 1 << 19):
        waves = np.exp(-2j * np.pi * np.outer(frequencies[part], np.arange(1, model.order + 1)))
        ahead = np.tensordot(waves, model.blocks[1:], 1)
        try:
            root = np.linalg.cholesky(model.blocks[0] + ahead + adjoint(ahead))
        except np.linalg.LinAlgError:
            raise CorruptError("corrupt file: Q is not positive") from None
        coupled[part] = np.linalg.solve(adjoint(root), coupled[part]).clip(-1e12, 1e12)
    for index, component in enumerate(series):
        spectrum = fft.forward_real(component, 1)
        spectrum[model.coupled] = coupled.T[index]
        component[:] = fft.inverse_real(spectrum * gain.astype(np.float32), (width,))
