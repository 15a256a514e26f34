"""This package makes new pixels in Python: samples of a model, patches, tiles and filled holes."""
