"""A dictionary server for SKK input methods."""
