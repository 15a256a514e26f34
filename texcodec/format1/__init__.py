"""Reads format 1, which is no longer written. docs/spec/version1.md specifies it."""
