"""What ``inspect`` does: learn from files of sound samples, and judge other files."""
