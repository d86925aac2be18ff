"""Loops of the descriptors, detectors and classifiers."""
