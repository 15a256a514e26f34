"""Factors and inverts stacks of Hermitian matrices, most of them small."""

import numpy as np

# Up to this size, loops over the entries are faster than LAPACK.
_MAX_LOOPED = 4


def pivots(matrices: np.ndarray) -> np.ndarray | None:
    """Return the diagonal of D in M = L D L*, along the first axis; None unless all are
    positive.
    """
    size = matrices.shape[-1]
    if size > _MAX_LOOPED:
        try:
            roots = np.linalg.cholesky(matrices).diagonal(axis1=-2, axis2=-1)
        except np.linalg.LinAlgError:
            return None
        return np.moveaxis(roots.real**2, -1, 0)
    rest, found = np.moveaxis(matrices, (-2, -1), (0, 1)), []
    for _ in range(size):
        found.append(rest[0, 0].real)
        if not found[-1].min() > 0:
            return None
        rest = rest[1:, 1:] - rest[1:, :1] * (rest[:1, 1:] * (1 / found[-1]))
    return np.array(found)


def inverse(matrices: np.ndarray) -> np.ndarray:
    """Invert positive definite matrices, for which Gauss-Jordan elimination needs no pivoting."""
    size = matrices.shape[-1]
    if size > _MAX_LOOPED:
        return np.linalg.inv(matrices)
    work = np.moveaxis(matrices, (-2, -1), (0, 1)).copy()
    for k in range(size):
        scale = 1 / work[k, k].real
        row, column = work[k] * scale, work[:, k].copy()
        work -= column[:, None] * row
        work[k], work[:, k], work[k, k] = row, -column * scale, scale
    return np.moveaxis(work, (0, 1), (-2, -1))


def laid_out(entries: np.ndarray) -> np.ndarray:
    """Return (m, m, ...) as (..., m, m), in the memory order that suits its size."""
    matrices = np.moveaxis(entries, (0, 1), (-2, -1))
    return np.ascontiguousarray(matrices) if len(entries) > _MAX_LOOPED else matrices
