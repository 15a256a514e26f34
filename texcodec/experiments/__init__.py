"""Runs compression experiments: other codecs, metrics and reports."""
