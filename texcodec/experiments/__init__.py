"""Compression experiments: peers, metrics and reports."""
