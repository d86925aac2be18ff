"""Orderings that compare one channel after another."""
