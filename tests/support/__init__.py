"""This package holds the pictures, files written field by field and helpers that the tests share."""
