"""Every choice that makes a file: `picture` codes pixels, and `parameters` fits a model."""
