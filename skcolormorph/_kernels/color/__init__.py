"""Color conversions and distances."""
