"""Viterbi beam search and A* n-best extraction. Start at `decoder`."""
