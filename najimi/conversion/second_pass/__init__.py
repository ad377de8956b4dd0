"""A small neural language model, which reads the whole of each candidate that is still in doubt."""
