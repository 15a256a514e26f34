"""Image files: pixels in and out."""
