"""A texture codec built on circulant ARMA covariance extension."""

__version__ = "1.0.0"
