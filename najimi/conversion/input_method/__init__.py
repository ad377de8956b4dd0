"""What someone typing needs beyond whole sentences. Start at `composition` and `prediction`."""
