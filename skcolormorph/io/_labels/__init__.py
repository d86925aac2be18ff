"""Files whose pixels stand for classes."""
