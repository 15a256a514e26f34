"""This package turns input files into jobs, and runs many of them."""
