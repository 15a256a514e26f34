"""Sampling, tiling and filling."""
