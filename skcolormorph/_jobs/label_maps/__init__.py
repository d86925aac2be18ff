"""Label maps of files: from a classifier of tiles, or from painted strokes."""
