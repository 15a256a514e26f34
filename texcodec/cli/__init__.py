"""This package is the command line: its arguments, messages and progress."""
