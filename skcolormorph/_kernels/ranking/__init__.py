"""From colors to numbers that compare as they do, and back."""
