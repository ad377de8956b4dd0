"""Words by reading: Mozc's dictionary, and the lexicons that are added to it."""
