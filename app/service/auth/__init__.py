"""API keys and their limits on requests."""
