"""Finds names, telephone numbers, addresses and ids in text, and replaces them."""
