"""Finds and decodes the encodings that Japanese files come in."""
