"""The one owner of the binding to the C core."""
