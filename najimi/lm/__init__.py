"""Back-off trigram models over opaque tokens. Every log probability is a natural log."""
