"""This package writes the files that render an endless plane in an engine or a browser."""
