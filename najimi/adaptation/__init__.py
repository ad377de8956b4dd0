"""Adaptation: one file a method."""
