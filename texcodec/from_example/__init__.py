"""This package makes new texture straight from an example image, with no file between."""
