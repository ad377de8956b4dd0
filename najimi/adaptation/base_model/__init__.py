"""Building a base model from background text."""
