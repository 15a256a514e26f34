"""The detail layer: a lapped transform, quantised and entropy-coded under the model."""
