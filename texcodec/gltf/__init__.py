"""This package converts glTF models to and from ones whose images are .txc files."""
