"""Classifiers of whole images: training, scoring and prediction."""
