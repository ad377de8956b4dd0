"""A model compiled into hash tables of integer costs, for the search to read."""
