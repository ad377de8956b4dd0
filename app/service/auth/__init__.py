"""API keys, their tokens, and their limits on requests."""
