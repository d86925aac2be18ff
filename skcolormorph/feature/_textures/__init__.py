"""The color texture descriptor, and the classifier that is built on it."""
