"""Threads, forks, the process, progress and files: what we ask of the machine."""
