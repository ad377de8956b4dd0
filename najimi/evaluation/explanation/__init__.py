"""Why a text ranks where it does, and what would help."""
