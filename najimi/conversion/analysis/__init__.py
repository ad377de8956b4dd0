"""Text back to its reading and its words. Start at `segmentation`."""
