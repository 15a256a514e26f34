"""The texture model: channels, moments, model choice and quantisation."""
