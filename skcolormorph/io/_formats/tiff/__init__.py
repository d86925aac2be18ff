"""TIFF, with GeoTIFF's, ImageJ's and OME's extensions."""
