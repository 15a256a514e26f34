"""Transform over trailing axes with NumPy's conventions, as the one user of pyFFTW.

Plans use FFTW_ESTIMATE on one thread. Measured plans take far longer to make than to run, and
their rounding differs from run to run.
"""

import functools
import importlib
import math
import sys
import threading
from types import ModuleType
from typing import Any

import numpy as np

from .system.process import is_ours

# A cached plan keeps its buffers alive, so only small ones are kept.
_MAX_CACHED = 1 << 14
_import_lock = threading.Lock()


@functools.cache
def _pyfftw() -> Any:
    """Import pyFFTW.

    In our own process its `interfaces`, 0.5 s of SciPy and Dask, load on demand.
    """
    deferred = "pyfftw.interfaces"

    def load_on_demand(name: str) -> ModuleType:
        if name != "interfaces":
            raise AttributeError(f"module 'pyfftw' has no attribute {name!r}")
        return importlib.import_module(deferred)

    with _import_lock:
        if is_ours() and "pyfftw" not in sys.modules:
            sys.modules[deferred] = ModuleType(deferred)
            try:
                namespace = vars(importlib.import_module("pyfftw"))
            finally:
                del sys.modules[deferred]
            namespace.pop("interfaces", None)
            namespace["__getattr__"] = load_on_demand
        return importlib.import_module("pyfftw")


def _plan(source: tuple, target: tuple, dimensions: int, inverse: bool, _thread: int) -> Any:
    pyfftw = _pyfftw()
    return pyfftw.FFTW(
        pyfftw.empty_aligned(*source),
        pyfftw.empty_aligned(*target),
        axes=tuple(range(-dimensions, 0)),
        direction="FFTW_BACKWARD" if inverse else "FFTW_FORWARD",
        flags=("FFTW_ESTIMATE", "FFTW_DESTROY_INPUT"),
    )


_cached_plan = functools.lru_cache(maxsize=32)(_plan)


def _run(
    values: np.ndarray, real_side: str, shape: tuple[int, ...], dimensions: int, inverse: bool
) -> np.ndarray:
    single = values.dtype in (np.float32, np.complex64)
    real, full = ("float32", "complex64") if single else ("float64", "complex128")
    source = values.shape, real if real_side == "source" else full
    target = shape, real if real_side == "target" else full
    cached = values.size <= _MAX_CACHED
    plan = (_cached_plan if cached else _plan)(
        source, target, dimensions, inverse, threading.get_ident()
    )
    scale = 1 / math.prod(shape[-dimensions:]) if inverse else 1
    np.multiply(values, scale, out=plan.input_array)
    plan.execute()
    return plan.output_array.copy() if cached else plan.output_array


def forward(values: np.ndarray, dimensions: int) -> np.ndarray:
    """Return the complex transform over the last `dimensions` axes."""
    return _run(values, "neither", values.shape, dimensions, inverse=False)


def inverse(spectrum: np.ndarray, dimensions: int) -> np.ndarray:
    """Return the inverse of `forward`."""
    return _run(spectrum, "neither", spectrum.shape, dimensions, inverse=True)


def forward_real(values: np.ndarray, dimensions: int = 2) -> np.ndarray:
    """Return the half spectrum of real values."""
    half = (*values.shape[:-1], values.shape[-1] // 2 + 1)
    return _run(values, "source", half, dimensions, inverse=False)


def inverse_real(spectrum: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return the inverse of `forward_real`, onto trailing axes of this `shape`."""
    full = (*spectrum.shape[: -len(shape)], *shape)
    return _run(spectrum, "target", full, len(shape), inverse=True)


def frequencies(shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return a half spectrum's frequencies in cycles a pixel: rows from -1/2, and
    columns from 0.
    """
    return np.fft.fftfreq(shape[0]), np.fft.rfftfreq(shape[1])


def correlations(first: np.ndarray, second: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Return the sum of first[p + s] * second[p], for each shift s on a torus of this shape."""

    def spectrum(planes: np.ndarray) -> np.ndarray:
        padding = [(0, 0), *((0, n - m) for n, m in zip(shape, planes.shape[1:], strict=True))]
        return forward_real(np.pad(planes, padding))

    first_spectrum = spectrum(first)
    return inverse_real(
        (first_spectrum * (first_spectrum if second is first else spectrum(second)).conj()).mean(0),
        shape,
    )
