"""Pixels as a file stores them, with what the file says about them. Nothing here decodes or encodes a file."""
