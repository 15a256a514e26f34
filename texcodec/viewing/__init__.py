"""This package makes the pages of `texcodec view`."""
