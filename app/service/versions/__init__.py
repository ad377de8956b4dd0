"""Stored versions, their reports, and the aliases that serve them."""
