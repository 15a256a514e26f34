"""This package makes new texture straight from an example picture, with no file between."""
