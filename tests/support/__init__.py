"""This package holds the pictures, files and helpers that the tests share."""
