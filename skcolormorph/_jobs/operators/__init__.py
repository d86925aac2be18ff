"""Operators: chosen by name, set up from text, and applied to images and files."""
