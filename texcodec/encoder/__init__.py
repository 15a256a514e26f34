"""This package makes every choice that goes into a file. `encode.py` is where it starts."""
