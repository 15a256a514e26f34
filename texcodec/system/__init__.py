"""This package deals with the machine: threads, forks, the process, progress and files."""
