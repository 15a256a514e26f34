"""This package holds the texture model: channels, moments, model choice and quantisation."""
