"""This package reads pixels from image files, and writes them."""
