"""The .txc file: bytes in and out, every field checked."""
