"""glTF models whose images are .txc files."""
