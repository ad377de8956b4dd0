"""What a version fixed and what it broke."""
