"""Finding the objects in a map of probabilities: cut it into fragments, join those that belong together."""
