"""Parsers of office files and markup. They run in a child process: see `isolation`."""
