"""This package decides what a map's numbers mean: its role and its colour space."""
