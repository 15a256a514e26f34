"""This package writes and opens .txc files, with every field checked."""
