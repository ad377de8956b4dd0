"""Trains the second pass's language model. PyTorch is needed here, and nowhere else."""
