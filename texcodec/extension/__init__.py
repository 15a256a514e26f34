"""Rational circulant covariance extension, for scalar, complex and block data.

After Lindquist and Picci, "Modeling of Stationary Periodic Time Series by ARMA Representations".
Numbers such as (3.5) and Theorem 2, here and in the submodules, are those of that paper.
The names below are public; the submodules are not.
"""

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
