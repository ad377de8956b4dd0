"""Methods that learn weights for words and word pairs from n-best lists."""
