"""Solves the rational circulant covariance extension for scalar, complex and block data.

After Lindquist and Picci, "Modeling of Stationary Periodic Time Series by ARMA Representations".
Numbers such as (3.5) and Theorem 2, here and in the submodules, are those of that paper.
The names below are public; the submodules are not.
"""

import importlib
from typing import TYPE_CHECKING

from ..system.forks import no_fork as _no_fork

if TYPE_CHECKING:
    from .factor import NoFactorError
    from .newton import Report
    from .periodic import (
        NoExtensionError,
        NotPositiveError,
        extend,
        extend_with_cepstrum,
        maximum_entropy,
    )
    from .process import Extension, UnilateralModel

__all__ = [
    "Extension",
    "NoExtensionError",
    "NoFactorError",
    "NotPositiveError",
    "Report",
    "UnilateralModel",
    "extend",
    "extend_with_cepstrum",
    "maximum_entropy",
]
_HOMES = {
    "NoFactorError": "factor",
    "Report": "newton",
    "Extension": "process",
    "UnilateralModel": "process",
}


def __getattr__(name: str) -> object:
    """Load on first use, since decoding needs this package's symbols but not its solver."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with _no_fork():
        return getattr(importlib.import_module(f".{_HOMES.get(name, 'periodic')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
