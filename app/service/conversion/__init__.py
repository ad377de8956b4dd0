"""Serving conversions from the versions that this process has loaded."""
