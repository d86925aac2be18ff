"""Connected operators, which keep or remove whole regions."""
