"""Puts text into a house style, after the search and word by word."""
