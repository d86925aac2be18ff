"""Finding defects by what sound samples of a surface look like."""
