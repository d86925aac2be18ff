"""Decoders and encoders: from a file's bytes to a raster, and back."""
