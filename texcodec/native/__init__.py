"""This package is the one owner of the binding to the C core."""
