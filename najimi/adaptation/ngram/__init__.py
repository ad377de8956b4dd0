"""Methods that adapt the trigram's probabilities."""
