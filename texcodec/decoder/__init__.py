"""This package opens files of any version, and decodes their maps."""
