"""Write and read the sections that hold Q_k and p_k."""

import numpy as np

from .. import limits
from ..model.columns import MAX_INTEGER, MAX_STRIP, P_ONE, ColumnModel
from ..model.stationary import LagCounts, term_entries
from .fields import FieldReader, FieldWriter, require

# What the first stored exponent is a change from.
FIRST_EXPONENT = -8
# Octaves either way, which keeps sums within a double.
MAX_EXPONENT = 60
# The bound on the change from one component's exponent to the next.
_MAX_EXPONENT_CHANGE = 512
# These first lags have adaptive models of their own.
_NEAR_LAGS = 5


def term_names(lag_counts: LagCounts, planes: int) -> list[tuple[int, str]]:
    """Return each term's entry of Q, and the field name of its mantissa."""
    q_pattern, p_pattern = lag_counts.patterns(planes)
    entries = term_entries(q_pattern, p_pattern).tolist()
    lags = [*q_pattern.lag.tolist(), *p_pattern.lag.tolist()]
    kinds = [
        "cross" if entry < planes**2 and entry % (planes + 1) else "diagonal" for entry in entries
    ]
    names = [
        f"{'near' if lag < _NEAR_LAGS else 'far'} {kind}"
        for lag, kind in zip(lags, kinds, strict=True)
    ]
    return list(zip(entries, names, strict=True))


def write_columns(fields: FieldWriter, model: ColumnModel) -> None:
    for value in model.strip, model.period, model.order:
        fields.unsigned("size", value)
    fields.array("p", model.p[1:])
    fields.array("coupled", np.diff(model.coupled.astype(int), prepend=0))
    fields.array("exponent", np.diff(model.exponents, prepend=0))
    for lag, values in enumerate(model.diagonal.T):
        fields.array(f"diagonal {lag}", np.diff(values, prepend=0))
    fields.array("between", model.between[_free_entries(model.order, model.rank)])


def read_columns(fields: FieldReader, planes: int, width: int) -> ColumnModel:
    strip, period, order = (
        fields.unsigned("size", most, 1) for most in (MAX_STRIP, limits.MAX_SIDE, limits.MAX_ORDER)
    )
    size = planes * strip
    p = np.r_[P_ONE, fields.array("p", order, P_ONE)]
    coupled = fields.array("coupled", size, 1).cumsum()
    require(np.isin(coupled, (0, 1)).all() and coupled.any(), "coupled")
    rank = int(coupled.sum())
    limits.check_blocks(rank, order, width)
    exponents = fields.array("exponent", size, _MAX_EXPONENT_CHANGE).cumsum()
    diagonal = np.stack(
        [
            fields.array(f"diagonal {lag}", size, 2 * MAX_INTEGER).cumsum()
            for lag in range(order + 1)
        ],
        axis=1,
    )
    require(np.abs(exponents).max() <= 2 * MAX_EXPONENT, "exponent")
    require(np.abs(diagonal).max() <= MAX_INTEGER, "coefficient")
    free = _free_entries(order, rank)
    between = np.zeros(free.shape, np.int64)
    between[free] = fields.array("between", int(free.sum()), MAX_INTEGER)
    between[0] += between[0].T.copy()
    return ColumnModel(planes, strip, period, exponents, diagonal, coupled.astype(bool), between, p)


def _free_entries(order: int, rank: int) -> np.ndarray:
    free = np.stack([~np.eye(rank, dtype=bool)] * (order + 1))
    free[0] = np.triu(free[0])
    return free
