"""The reader of format 1, which is no longer written. docs/format1.md is its spec."""
