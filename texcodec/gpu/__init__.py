"""This package writes textures as a GPU takes them: mipmaps, blocks, DDS and KTX2."""
