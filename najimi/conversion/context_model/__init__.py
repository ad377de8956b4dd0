"""Chooses among homophones by the words on both sides. Start at `model`."""
