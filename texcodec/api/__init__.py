"""The public functions, and the steps from pixels to bytes and back."""
