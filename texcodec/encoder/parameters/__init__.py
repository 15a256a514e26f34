"""This package fits a file of parameters: the pyramid, its models, its pattern and its shaping."""
