"""From a reading to candidates, and from text back to words."""
