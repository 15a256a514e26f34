"""Dense linear algebra and known spectra: the truth that the solver is tested against."""

import numpy as np


def circulant(blocks, period, hermitian=True, direction=1):
    """The block-circulant matrix with blocks[k] at (t, t - direction * k)."""
    blocks = np.asarray(blocks)
    blocks = blocks[:, None, None] if blocks.ndim == 1 else blocks
    shifts = [np.roll(np.eye(period), direction * k, axis=0) for k in range(len(blocks))]
    parts = [np.kron(shift, block) for shift, block in zip(shifts, blocks, strict=True)]
    return sum(parts) + (sum(part.conj().T for part in parts[1:]) if hermitian else 0)


def first_blocks(matrix, size, count):
    return matrix[: count * size, :size].reshape(count, size, size)


def covariance_matrix(extension):
    size = 1 if extension.q.ndim == 1 else extension.q.shape[-1]
    p = np.kron(circulant(extension.p, extension.period), np.eye(size))
    return np.linalg.solve(circulant(extension.q, extension.period), p)


def random_blocks(seed, size, order, is_complex=False, strength=0.35):
    """Blocks of A* A for a random stable A, so positive on the whole circle."""
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(order + 1, size, size))
    if is_complex:
        a = a + 1j * rng.normal(size=a.shape)
    a *= 2 * strength / max(order, 1) / np.linalg.norm(a, 2, axis=(1, 2))[:, None, None]
    a[0] = np.eye(size)
    return np.array(
        [sum(a[j].conj().T @ a[j + k] for j in range(order + 1 - k)) for k in range(order + 1)]
    )


def known_moments(q, p, period):
    """C_0..C_n and gamma_1..gamma_n of P / Q, by plain sums over the circle."""
    angles = 2 * np.pi * np.arange(period) / period

    def values(blocks):
        waves = np.exp(-1j * np.outer(angles, np.arange(len(blocks))))
        half = np.einsum("tk,kij->tij", waves, blocks)
        return half + half.conj().swapaxes(1, 2) - blocks[0]

    spectrum = values(np.reshape(p, (-1, 1, 1))) * np.linalg.inv(values(q))
    waves = np.exp(1j * np.outer(np.arange(len(q)), angles)) / period
    covariances = np.einsum("kt,tij->kij", waves, spectrum)
    cepstrum = (waves @ np.linalg.slogdet(spectrum)[1])[1:] / q.shape[-1]
    real = np.isrealobj(q) and np.isrealobj(p)
    return (covariances.real, cepstrum.real) if real else (covariances, cepstrum)
