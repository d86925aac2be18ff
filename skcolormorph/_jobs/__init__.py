"""The work of the command line and of the napari widgets, which only parse, call and show."""
