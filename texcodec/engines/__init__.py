"""Files that draw a .txc file's endless plane in an engine."""
