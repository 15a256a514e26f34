"""This package makes every choice that the encoder of a picture has."""
