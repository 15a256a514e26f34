"""Estimate C_0..C_n from an image's columns, and solve and round the column model."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from .. import fft
from ..errors import FitError, InputError, LimitError
from ..extension.factor import NoFactorError, right_factor
from ..extension.newton import Report, Solution
from ..extension.periodic import cepstral_dual, line_dual, solve_line
from ..extension.symbols import block_toeplitz
from ..extension.yule_walker import YuleWalker
from ..limits import MAX_SIDE, check_blocks
from .columns import MAX_STRIP, P_ONE, Q_FLOOR, ColumnModel, cosine_basis, even_values
from .moments import NOISE_FLOOR, taper

# The dense block sizes that are tried when none is given.
_AUTOMATIC_RANKS = (2, 4, 8, 16)
# The orders that are tried when none is given.
_AUTOMATIC_ORDERS = (1, 2, 3, 4)
# The shares by which off-diagonal covariances may be shrunk.
_SHRINKAGES = (0.03, 0.1, 0.3, 0.6)
# Each component gets white noise of this share of its variance. With less, the spectrum of a smooth
# picture spans more than Newton's method can resolve, or a file can hold.
_WHITE_SHARE = 1e-4
# The paper's regularisation, which keeps P positive in an ARMA fit.
_LAMBDA = 0.1
# Newton's method stops at this relative mismatch of the moments.
_TOLERANCE = 1e-8
# Overlapping strips of rows that the covariances are averaged over.
_MAX_STRIPS = 15
# Columns of the picture that are used.
_MAX_PERIOD = 1024
# About what one term takes in the file.
_NATS_PER_TERM = 4.0
# Beyond this many dense unknowns an ARMA fit takes minutes.
_MAX_ARMA_TERMS = 50_000
# Entries of the symbol at all frequencies together, which bounds the memory.
_MAX_SYMBOL_ENTRIES = 1 << 26
_CHECK_FREQUENCIES = np.linspace(0, 0.5, 1025)


@dataclass(frozen=True)
class ColumnSamples:
    """Hold tapered strips, as (strip, component, time) on a circle."""

    series: np.ndarray

    @classmethod
    def of(cls, planes: np.ndarray, strip: int) -> "ColumnSamples":
        _, height, width = planes.shape
        width = min(width, _MAX_PERIOD)
        count = min(_MAX_STRIPS, -(-2 * (height - strip) // strip) + 1)
        tops = np.linspace(0, height - strip, count).astype(int)
        series = np.stack([cosine_basis(strip) @ planes[:, t : t + strip, :width] for t in tops])
        period, window = max(width, 32), taper(width)
        series = series.reshape(count, -1, width) * (window * np.sqrt(period / (window**2).sum()))
        return cls(np.pad(series, ((0, 0), (0, 0), (0, period - width))))

    @property
    def period(self) -> int:
        return self.series.shape[-1]

    def variances(self, order: int) -> np.ndarray:
        """Return the diagonals of C_0..C_n, as (component, lag)."""
        lagged = [
            (np.roll(self.series, -k, -1) * self.series).mean((0, 2)) for k in range(order + 1)
        ]
        lagged[0] = lagged[0] * (1 + _WHITE_SHARE) + NOISE_FLOOR
        return np.stack(lagged, axis=1)

    def covariances(self, order: int, shrinkage: float) -> np.ndarray:
        """Return C_0..C_n with their off-diagonal entries shrunk: there are too few columns
        otherwise.
        """
        flat = np.hstack(list(self.series))
        blocks = np.stack(
            [np.hstack(list(np.roll(self.series, -k, -1))) @ flat.T for k in range(order + 1)]
        )
        blocks *= (1 - shrinkage) / flat.shape[1]
        index = np.arange(len(flat))
        blocks[:, index, index] = self.variances(order).T
        return blocks

    def halves(self) -> tuple["ColumnSamples", "ColumnSamples"]:
        window = taper(self.period // 2)
        first, second = np.split(self.series[..., : 2 * len(window)], 2, axis=-1)
        return ColumnSamples(first * window), ColumnSamples(second * window)


def fit_columns(
    planes: np.ndarray, samples: float, order: int | None, rank: int | None, method: str | None
) -> tuple[ColumnModel, Report]:
    """Return the quantised column model. What is None is chosen as if for `samples` pixels."""
    count, height, _ = planes.shape
    # With few samples to pay for, short pooled strips keep the table of components small.
    strip = min(height, MAX_STRIP if rank or samples > 10000 else 16)
    columns = ColumnSamples.of(planes, strip)
    size, observations = count * strip, samples / strip
    if rank and rank > size:
        raise InputError(f"rank {rank} is more than the {size} components of a column")
    order = order or _best_order(columns, observations)
    strongest = np.argsort(-columns.variances(0)[:, 0], kind="stable")
    ranks = [rank] if rank else sorted({min(r, size) for r in _AUTOMATIC_RANKS})
    check_blocks(ranks[-1], order, planes.shape[2])
    most = int((_MAX_ARMA_TERMS / (order + 0.5)) ** 0.5)
    if method == "arma" and ranks[-1] > most:
        raise LimitError(f"ARMA at rank {rank} is out of reach; --rank {most} or --method me works")
    _, rank, shrinkage = min(
        (
            _held_out_cost(ColumnSamples(columns.series[:, strongest[:r]]), order, s, observations),
            r,
            s,
        )
        for r, s in itertools.product(ranks, _SHRINKAGES)
    )
    coupled = np.isin(np.arange(size), strongest[:rank])
    block = ColumnSamples(columns.series[:, coupled])
    solution = _solve(block, order, shrinkage, method or (None if rank <= 32 else "me"))
    model = _rounded(count, strip, _autoregressions(columns, order), coupled, solution)
    if not model.integers_fit():
        raise FitError("the fitted model's terms are too large to store; try a lower --rank")
    return model, solution.report


def _autoregressions(columns: ColumnSamples, order: int) -> np.ndarray:
    return np.array([YuleWalker(c[:, None, None]).q().ravel() for c in columns.variances(order)])


def _best_order(columns: ColumnSamples, observations: float) -> int:
    def description_length(order: int) -> float:
        lags = np.abs(np.subtract.outer(np.arange(order + 1), np.arange(order + 1)))
        errors = 1 / np.linalg.inv(columns.variances(order)[:, lags])[:, 0, 0]
        return observations / 2 * np.log(errors).mean() + _NATS_PER_TERM * order

    return min(_AUTOMATIC_ORDERS, key=description_length)


def _held_out_cost(
    columns: ColumnSamples, order: int, shrinkage: float, observations: float
) -> float:
    """Return the nats that coupling adds on the half of the columns it was not fitted to, plus its
    terms.
    """
    gain, size = 0.0, columns.series.shape[1]
    for train, test in itertools.permutations(columns.halves()):
        seen = test.covariances(order, 0)
        for sign, model in (
            (1, train.covariances(order, shrinkage)),
            (-1, train.covariances(order, 1)),
        ):
            for direction, count in (1, order + 1), (-1, order):
                matrix = block_toeplitz(model, count)
                trace = np.linalg.solve(matrix, block_toeplitz(seen, count)).trace()
                gain += sign * direction * (np.linalg.slogdet(matrix)[1] + trace) / 4
    return observations * gain + _NATS_PER_TERM / 2 * size * (size - 1) * (order + 0.5)


def _solve(columns: ColumnSamples, order: int, shrinkage: float, method: str | None) -> Solution:
    """Solve at the image's period, or a longer one until Q is positive on the whole circle."""
    covariances = columns.covariances(order, shrinkage)
    scale = covariances[0].diagonal() ** -0.5
    covariances *= np.outer(scale, scale)
    longest = max(columns.period, min(MAX_SIDE, _MAX_SYMBOL_ENTRIES // scale.size**2))
    for period in (columns.period << n for n in range((longest // columns.period).bit_length())):
        solution = solve_line(line_dual(covariances, period, np.ones((1, 1, 1))), _TOLERANCE)
        if method != "me" and solution.report.converged:
            gamma = _cepstrum(columns, solution, order)
            joint = solve_line(cepstral_dual(covariances, gamma, period, _LAMBDA), _TOLERANCE)
            worthwhile = joint.report.converged and np.abs(joint.p[1:]).max() > 0.05
            solution = joint if method or worthwhile else solution
        if not solution.report.converged:
            raise FitError(f"the solver {solution.report}; try a lower --rank or --method me")
        if _is_positive(solution.q) and _is_positive(solution.p):
            return replace(solution, q=solution.q * np.outer(scale, scale))
    raise FitError("the fitted model is not positive on the whole circle; try a lower --rank")


def _cepstrum(columns: ColumnSamples, entropic: Solution, order: int) -> np.ndarray:
    """Return gamma_1..gamma_n of (1/m) log det Phi.

    Too few columns exist for a regular matrix periodogram. So the components' own spectra come
    from the data, and the coherence between them from the maximum-entropy solution.
    """
    power = (np.abs(fft.forward_real(columns.series, 1)) ** 2).mean(0) / columns.period
    separate = fft.inverse_real(np.log(power + NOISE_FLOOR).mean(0), (columns.period,))
    point = entropic.point
    diagonal = point.q_inverse.diagonal(axis1=-2, axis2=-1).real
    coherence = -point.log_det_q / diagonal.shape[-1] - np.log(diagonal).mean(-1)
    return (separate[: order + 1] + entropic.dual.torus.coefficients(coherence)[: order + 1])[1:]


def _is_positive(blocks: np.ndarray) -> bool:
    try:
        right_factor(blocks, "Q")
    except NoFactorError:
        return False
    return True


def _rounded(
    planes: int, strip: int, autoregressions: np.ndarray, coupled: np.ndarray, solution: Solution
) -> ColumnModel:
    """Round each component in units of its own small values, finer until the spectrum holds."""
    order, rank = autoregressions.shape[1] - 1, len(solution.q[0])
    autoregressions[coupled] = solution.q.diagonal(axis1=1, axis2=2).T
    exact = even_values(autoregressions, _CHECK_FREQUENCIES)
    unit = 0.5 * np.mean(exact**-2.0, axis=1) ** -0.5
    unit[coupled] /= np.sqrt(rank)
    p = np.rint(np.pad(solution.p.ravel(), (0, order + 1 - len(solution.p))) * P_ONE)
    for _ in range(24):
        exponents = np.rint(2 * np.log2(unit)).astype(np.int64)
        root = 2.0 ** (exponents / 4)
        diagonal = np.rint(autoregressions / root[:, None] ** 2)
        error = even_values(diagonal, _CHECK_FREQUENCIES) * root[:, None] ** 2 / exact - 1
        coarse = np.abs(error).max(1) > 0.4
        blocks = np.rint(solution.q / np.outer(root[coupled], root[coupled]))
        # Staying above half the exact Q bounds every variance by twice the true one.
        margin = blocks - solution.q / np.outer(root[coupled], root[coupled]) / 2
        margin[0] -= Q_FLOOR * np.eye(rank)
        coarse |= coupled & (not _is_positive(margin))
        if not coarse.any():
            between = (blocks * (1 - np.eye(rank))).astype(np.int64)
            period = int(solution.dual.torus.shape[0])
            return ColumnModel(
                planes, strip, period, exponents, diagonal.astype(np.int64), coupled, between,
                p.astype(np.int64),
            )  # fmt: skip
        unit[coarse] /= 2
    raise FitError("the fitted model could not be quantised")
