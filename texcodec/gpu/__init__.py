"""Textures as a GPU takes them: mipmaps, block compression, and the DDS and KTX2 containers."""
